// Plain functions from one partition's rows to rows. They know nothing of engines.

/** A gap takes the value of the quote before it. */
export function fill(quotes) {
  let last = {};
  return quotes.map(
    (quote) => (last = { ...quote, cost: quote.cost ?? last.cost, demand: quote.demand ?? last.demand }),
  );
}
