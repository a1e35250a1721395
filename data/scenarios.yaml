# What-ifs on the generated demo. Run: slotting scenarios data/scenarios.yaml --out what-ifs
format_version: 1

# A list gives one scenario for each value, in every combination with the other lists.
site: demo
seed: [0, 1]

# Each case is laid over the settings above.
cases:
  - name: no change
    work: 0.3
  - name: 20% more demand
    work: 0.3
    demand_growth: 0.2
    stock_growth: [0, 0.05]
  - name: dock repairs
    work: 0.3
    close_docks: [D2, [D2, D3]]
  - name: Z8 let out
    work: 0.3
    close_zones: Z8
    stock_growth: [0, -0.1]
  - name: at most 10 moves
    work: 0.3
    max_moves: 10
  - name: cooling
    method: classic
    start_temperature: 20000
    stop_temperature: 20
    decrease_factor: [0.9, 0.99]
