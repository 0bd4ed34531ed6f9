# What `talik calibrate` turns into calibrated.yaml. Run as it is, it gives the uncalibrated scores.
# It is case.yaml on coarser cells and layers, over the whole weather record. The data are not part of Talik.
title: Hubbard Brook watershed 9, New Hampshire (uncalibrated)
start: 2011-10-01
end: 2021-06-01
spinup: {years: 1}

domain:
  dem: ${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/dem.tif
  outlet: {lat: 43.92594, lon: -71.74662}
  resolution: 400
  channel_area: 2e4
  land_cover: mixed_forest
  layers: [0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.25, 0.5, 1.2, 2.5]

weather:
  file: ${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/weather.csv
  elevation: 900
  utc_offset: -5

frozen_soil:
  mineral_soil: sandy_loam
  soil_depth: 0.8
  drainage_factor: 0.02

observations:
  discharge: ${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/discharge.csv
  doc: ${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/doc.csv
  swe: ${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/snow_course.csv   # scored, but not fitted

# The bounds are guesses of what is physically possible here. Each `start` comes from a wider search on the same period.
calibration:
  period: [2012-10-01, 2016-10-01]
  validation: [[2011-10-01, 2012-10-01], [2016-10-01, 2017-10-01]]
  objectives: {discharge: kge, doc: {score: nse, weight: 0.35}}
  members: {spinup.years: 0}   # the first year is not fitted, and serves as one
  restraint: 0.05
  runs: 32
  bands: 0
  parameters:
    weather.rain_snow_threshold: {bounds: [-3, 3], start: -2.5}
    weather.snow_correction: {bounds: [0.6, 1.3], start: 0.67}
    weather.rain_correction: {bounds: [0.85, 1.15], start: 0.91}
    frozen_soil.organic_thickness: {bounds: [0.05, 0.3], start: 0.159}
    frozen_soil.organic_soil.ice_impedance: {bounds: [1, 10], start: 1.2}
    frozen_soil.mineral_soil.alpha: {bounds: [0.5, 15], scale: log, start: 0.69}
    frozen_soil.drainage_factor: {bounds: [1e-5, 0.02], scale: log, start: 5.5e-5}
    groundwater.anisotropy: {bounds: [0.3, 30], scale: log, start: 0.74}
    # Past 0.26 m the zone enters the next layer, and the flow changes abruptly.
    groundwater.zone_thickness: {bounds: [0.1, 0.259], start: 0.255}
    soil_carbon.production_rate: {bounds: [1e-10, 6e-9], scale: log, start: 3e-9}
    soil_carbon.frozen_production: {bounds: [0, 1], start: 0.04}
    soil_carbon.q10: {bounds: [1.2, 5], scale: log, start: 4.8}
    soil_carbon.organic_mineralisation_rate: {bounds: [1e-7, 1.2e-5], scale: log, start: 6.7e-6}
    soil_carbon.mineralisation_rate: {bounds: [1e-8, 1e-6], scale: log, start: 2.5e-7}
    soil_carbon.organic_partition: {bounds: [1e-4, 0.1], scale: log, start: 0.023}
