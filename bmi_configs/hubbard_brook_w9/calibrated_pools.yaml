# Calibrated by `talik calibrate`. The fitted values are in SI units.
title: Hubbard Brook watershed 9, New Hampshire under pools (calibrated)
start: '2011-10-01'
end: '2021-06-01'
spinup: {years: 1}
domain:
  dem: ${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/dem.tif
  outlet: {lat: 43.92594, lon: -71.74662}
  resolution: 400
  channel_area: 2e4
  land_cover: mixed_forest
  layers: [0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.25, 0.5, 1.2, 2.5]
weather: {file: '${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/weather.csv', elevation: 900, utc_offset: -5,
  rain_snow_threshold: -2.70587, snow_correction: 0.672358, rain_correction: 0.909956}
frozen_soil:
  mineral_soil: {texture: sandy_loam, alpha: 0.500222}
  soil_depth: 0.8
  drainage_factor: 4.8885e-05
  organic_soil: {ice_impedance: 1.00003}
  organic_thickness: 0.161104
observations: {discharge: '${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/discharge.csv', doc: '${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/doc.csv',
  swe: '${TALIK_DATA:-../../../shared/data}/hubbard_brook_w9/snow_course.csv'}
calibration:
  period: ['2012-10-01', '2016-10-01']
  validation:
  - ['2011-10-01', '2012-10-01']
  - ['2016-10-01', '2017-10-01']
  objectives: {doc: nse}
  restraint: 0.0
  runs: 12
  bands: 0
  parameters:
    soil_carbon.pools.advection:
      bounds: [0.01, 1.0]
      scale: log
    soil_carbon.pools.refractory_turnover:
      bounds: [5 d, 1000 d]
      scale: log
    soil_carbon.pools.q10: [1.5, 5.0]
  calibrated: true
groundwater: {anisotropy: 0.800293, zone_thickness: 0.257639}
soil_carbon:
  scheme: pools
  pools: {advection: 0.642, refractory_turnover: 3433020.0, q10: 4.99291}
