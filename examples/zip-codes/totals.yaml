version: 1
name: totals
columns:
  zip: { type: string, unique: true, checks: [{ matches: '^\d{5}$' }] }
  deliveries: { type: int, checks: [{ ge: 1 }] }
  mean_fee: { type: float, checks: [{ le: 50 }] }
