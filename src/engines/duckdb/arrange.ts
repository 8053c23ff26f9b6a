import type { Frame } from '../../core/frame.js';
import type { Sql } from '../code.js';
import { isGrouped } from '../sql/aggregate-sql.js';
import { Run } from '../sql/query.js';
import { stage } from './staged.js';

const LARGEST_COPY = 1 << 30;

export function arrange(inPlace: Run, { relation }: Frame, tableName: () => Sql): [Run, Sql?] {
  const { setting, settings, states } = inPlace;
  const { source, plan } = setting;
  const rereads = plan.rules.some(({ kind }) => kind !== 'test') || plan.aggregates.some(isGrouped);
  const isSmallText =
    !source.cheapNumbers && plan.rules.length > 0 && relation?.kind !== 'query' && relation!.bytes <= LARGEST_COPY;
  if (!rereads && !isSmallText) return [inPlace];
  const staging = stage(tableName(), source, plan.fields);
  return [new Run({ ...setting, source: staging.source }, settings, states), staging.statement];
}
