import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

const OFFICE = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${OFFICE}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${OFFICE}/officeDocument/2006/relationships`;

const link = (type, target) =>
  `<Relationships xmlns="${OFFICE}/package/2006/relationships">` +
  `<Relationship Id="rId1" Type="${RELATIONSHIPS}/${type}" Target="${target}"/></Relationships>`;
const row = (text) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`;

const PARTS = {
  '_rels/.rels': link('officeDocument', 'xl/workbook.xml'),
  'xl/_rels/workbook.xml.rels': link('worksheet', 'worksheets/sheet1.xml'),
  'xl/workbook.xml':
    `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}">` +
    '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>',
};

function* sheet(leastBytes) {
  const rows = Buffer.from(row('x'.repeat(2000)).repeat(500));
  yield Buffer.from(`<worksheet ${MAIN}><sheetData>${row('text')}`);
  for (let bytes = 0; bytes < leastBytes; bytes += rows.length) yield rows;
  yield Buffer.from('</sheetData></worksheet>');
}

/** A small workbook of one column, `text`, that unpacks to more than `leastBytes`. */
export function workbook(leastBytes) {
  const zip = new ZipFile();
  for (const [name, xml] of Object.entries(PARTS)) zip.addBuffer(Buffer.from(xml), name);
  zip.addReadStream(Readable.from(sheet(leastBytes)), 'xl/worksheets/sheet1.xml');
  zip.end();
  return buffer(zip.outputStream);
}
