import { printable } from '../../../terminal.js';
import { byId, element } from '../../shell/browser/dom.js';
import { firstValues } from './detail.js';
import type { Found } from './filter.js';
import { isFailure, linkTo, ownCell, results, wholeTable, type Result } from './model.js';
import { Pager } from './pager.js';
import { checkName, emptyNote, mark } from './parts.js';

const VALUES_ON_PAPER = 10;

function item(result: Result): HTMLElement {
  const { check, partition, state, message } = result;
  const place = partition !== wholeTable && element('span', { class: 'key' }, printable(partition.label));
  const name = element('span', {}, checkName(check), ' ', place);
  const words = element('span', { class: 'muted' }, printable(message));
  // On paper a failure cannot be chosen to see its values.
  const isPrinting = document.documentElement.classList.contains('printing');
  const values = isPrinting && element('div', { class: 'values' }, firstValues(result, VALUES_ON_PAPER));
  return element('li', {}, element('a', { href: linkTo(ownCell(result)) }, mark(state), name, words), values);
}

/** Each failure and warning, in words. */
export class FailureList {
  private readonly pager = new Pager('failures', 10, () => this.draw());
  private readonly list = element('ul');
  private readonly empty = emptyNote('No failure matches.');
  private failures: readonly Result[] = [];

  constructor(private readonly drawn: () => void) {
    byId('failures').hidden = !results.some(isFailure);
    byId('failures').append(element('h2', {}, 'Failures and warnings'), this.list, this.empty, this.pager.controls);
  }

  show(found: Found): void {
    this.failures = found.results.filter(isFailure);
    this.pager.turnTo(0);
    this.draw();
  }

  draw(): void {
    this.list.replaceChildren(...this.pager.slice(this.failures, 300).map(item));
    this.list.hidden = this.failures.length === 0;
    this.empty.hidden = !this.list.hidden;
    this.drawn();
  }
}
