format_version: 1
site: site
method: [coi, classic]
