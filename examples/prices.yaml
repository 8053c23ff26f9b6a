version: 1
name: prices
columns:
  order_id: { type: int, unique: true }
  state: string
  price: { type: float, checks: [{ gt: 0 }] }
  cost: float
checks:
  - { expr: price >= cost, name: margin }
partitions:
  by: [state]
  cases:
    - { key: [FL], columns: { price: { checks: [{ between: [5, 10] }] } } }
    - { key: [CA], columns: { price: { checks: [{ between: [10, 15] }] } } }
