// What every page has. The script of any other kind of page imports this first.
import './base.css';
import { startThemes } from './theme.js';

startThemes();
