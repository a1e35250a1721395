# What-ifs on the generated demo. Run: slotting scenarios data/scenarios.yaml --out what-ifs
format_version: 1

# A list gives one scenario for each value, in every combination with the other lists.
site: demo
seed: [0, 1]

# Each case is laid over the settings above.
cases:
  - name: as it is
    work: 0.3
  - name: growth
    work: 0.3
    demand_growth: 0.2
    stock_growth: [0, 0.05]
  - name: dock repairs
    work: 0.3
    close_docks: [D2, [D2, D3]]
  - name: a zone let out
    work: 0.3
    close_zones: Z8
    stock_growth: [0, -0.1]
  - name: small reshuffle
    work: 0.3
    max_moves: 10
  - name: cooling
    method: classic
    start_temperature: 20000
    stop_temperature: 20
    decrease_factor: [0.9, 0.99]
