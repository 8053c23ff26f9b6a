import fg = require('fugato');

export const Order = fg.schema({ state: fg.string(), price: fg.float() });
