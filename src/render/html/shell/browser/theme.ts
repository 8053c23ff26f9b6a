import { byId } from './dom.js';

const KEY = 'fugato-theme';
const system = matchMedia('(prefers-color-scheme: dark)');
const root = document.documentElement;

const isDark = (): boolean => (root.dataset.theme ?? (system.matches ? 'dark' : 'light')) === 'dark';

/** A sandboxed frame, as CI servers use for artifacts, has no storage. The choice then lasts for one page. */
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

/** For what styles cannot repaint, such as a canvas. */
export function onThemeChange(listener: () => void, signal?: AbortSignal): void {
  addEventListener('themechange', listener, { signal });
}

export function startThemes(): void {
  const button = byId('theme');
  const announce = (): void => {
    button.textContent = isDark() ? 'Light theme' : 'Dark theme';
    dispatchEvent(new Event('themechange'));
  };
  withStorage((storage) => {
    const chosen = storage.getItem(KEY);
    if (chosen !== null) root.dataset.theme = chosen;
  });
  button.addEventListener('click', () => {
    const theme = (root.dataset.theme = isDark() ? 'light' : 'dark');
    withStorage((storage) => storage.setItem(KEY, theme));
    announce();
  });
  system.addEventListener('change', announce);
  // Styles for print apply only after this event, which is too late for a canvas.
  for (const event of ['beforeprint', 'afterprint'])
    addEventListener(event, () => {
      root.classList.toggle('printing', event === 'beforeprint');
      announce();
    });
  button.hidden = false;
  announce();
}
