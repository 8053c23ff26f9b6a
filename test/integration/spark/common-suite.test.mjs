// The engines' common suite, with Spark as the SQL engine.
import { ADDRESS } from './support.mjs';

process.env.FUGATO_TEST_SPARK = ADDRESS;
await import('../../cases.test.mjs');
await import('../../properties/patterns.test.mjs');
await import('../../properties/extremes.test.mjs');
