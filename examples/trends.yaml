version: 1
name: trends
columns:
  state: string
  price: { type: float, checks: [{ gt: 0, anomaly: { strategy: batchNormal, tolerance: 0.01 } }] }
checks:
  - { stat: rowCount, ge: 1, anomaly: { strategy: holtWinters, period: 7 }, severity: warning }
partitions:
  by: [state]
  each: { columns: { price: { checks: [{ stat: mean, anomaly: median }] } } }
