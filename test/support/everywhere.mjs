import { expect } from 'vitest';
import { ENGINES, handedOver, SQL, validateInSql } from './engines.mjs';
import { FORMS } from './forms.mjs';
import { expectSameFindings, findings } from './reports.mjs';

/**
 * Validates a table on every engine, in every form that can carry it, asserts that all reports are the same, and gives
 * that report. Unless `fallsBack`, it also asserts that no check left its engine and that SQL scanned files in place.
 */
export async function validateEverywhere(schema, table, { options, fallsBack = false, forms = FORMS } = {}) {
  let first;
  for (const form of forms) {
    const data = await form.make(table);
    if (data === undefined) continue;
    for (const engine of ENGINES) {
      const where = `${form.name} on ${engine}`;
      const { report, inPlace = true } = await (
        engine === SQL
          ? validateInSql(schema, data, options)
          : schema.validate(data, { ...options, engine }).then((report) => ({ report }))
      ).catch((cause) => {
        throw new Error(`${where}: ${cause.message}`, { cause });
      });
      expectSameFindings(findings(report), (first ??= findings(report)), where);
      if (fallsBack) continue;
      expect(handedOver(report), where).toEqual([]);
      if (form.scansInPlace?.(table) && table.rows.length > 0)
        expect(inPlace, `${where} is scanned in place`).toBe(true);
    }
  }
  return first;
}
