schema_type: dataframe
api: pandas
columns:
  order_id:
    dtype: int64
    unique: true
  price:
    dtype: float64
    in_range:
      min_value: 5
      max_value: 15
      include_min: true
      include_max: true
