repo:
  namespace: htseries
  api: v2.0
