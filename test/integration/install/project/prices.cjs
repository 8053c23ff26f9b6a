const fg = require('fugato');

module.exports = fg.schema({ state: fg.string(), price: fg.float() }).partitionBy('state', {
  FL: { price: fg.float().between(5, 10) },
  CA: { price: fg.float().between(10, 15) },
});
