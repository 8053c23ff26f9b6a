import '../../html/shell/browser/plain.page.js';
import { startList } from './list.js';
import { startTrends } from './trends.js';
import './site.css';

/** Several keys share a page, and the address says which one to show. */
function showKey(): void {
  const keys = [...document.querySelectorAll('article')];
  const chosen = keys.find(({ id }) => `#${id}` === location.hash) ?? keys[0];
  if (chosen === undefined) return;
  for (const key of keys) key.hidden = key !== chosen;
  document.title = chosen.querySelector('h1')!.textContent;
}

showKey();
addEventListener('hashchange', showKey);
document.querySelectorAll<HTMLElement>('[data-per-page]').forEach(startList);
document.querySelectorAll<HTMLElement>('.trends').forEach(startTrends);
