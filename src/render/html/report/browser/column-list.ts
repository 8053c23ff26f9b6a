import { showCount } from '../../../../core/counts.js';
import { printable } from '../../../terminal.js';
import { byId, element } from '../../shell/browser/dom.js';
import type { Found } from './filter.js';
import { linkTo, ownCell, partitions, wholeTable, type Result } from './model.js';
import { Pager } from './pager.js';
import { emptyNote, mark } from './parts.js';

type Group = readonly [column: string | null, results: Result[]];

function chip(result: Result): HTMLElement {
  const { state, check, failed, rule } = result;
  const count = !!failed && element('b', {}, showCount(failed));
  return element(
    'a',
    { href: linkTo(ownCell(result)), class: `chip ${state}`, title: rule },
    mark(state),
    printable(check.name),
    ' ',
    count,
  );
}

function row([column, results]: Group): HTMLElement {
  const name = column === null ? element('i', {}, 'The table') : printable(column);
  return element(
    'div',
    {},
    element('dt', {}, name),
    element('dd', {}, results.sort((a, b) => a.index - b.index).map(chip)),
  );
}

/** Every check of the whole table, by column. With no partitions, this is the map. */
export class ColumnList {
  private readonly pager = new Pager('columns', 20, () => this.draw());
  private readonly list = element('dl');
  private readonly empty = emptyNote('No check matches.');
  private groups: readonly Group[] = [];

  constructor(private readonly drawn: () => void) {
    const heading = element('h2', {}, partitions.length > 0 ? 'Checks of the whole table' : 'Checks by column');
    byId('columns').append(heading, this.list, this.empty, this.pager.controls);
  }

  show(found: Found): void {
    const groups = new Map<string | null, Result[]>();
    for (const result of found.results.filter(({ partition }) => partition === wholeTable))
      groups.set(result.check.column, [...(groups.get(result.check.column) ?? []), result]);
    this.groups = [...groups];
    this.pager.turnTo(0);
    this.draw();
  }

  draw(): void {
    this.list.replaceChildren(...this.pager.slice(this.groups, 300).map(row));
    this.list.hidden = this.groups.length === 0;
    this.empty.hidden = !this.list.hidden;
    this.drawn();
  }
}
