version: 1
name: deliveries
columns:
  id: { type: int, unique: true }
  zip: { type: string, checks: [{ matches: '^\d{5}$' }] }
  weight: { type: float, checks: [{ gt: 0 }] }
  fee: float
