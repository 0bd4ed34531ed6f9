# Calibrated by `talik calibrate`. The fitted values are in SI units.
title: Hubbard Brook watershed 9, New Hampshire (calibrated)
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
  objectives:
    discharge: kge
    doc: {score: nse, weight: 0.35}
  members: {spinup.years: 0}
  restraint: 0.05
  runs: 32
  bands: 0
  parameters:
    weather.rain_snow_threshold: [-3.0, 3.0]
    weather.snow_correction: [0.6, 1.3]
    weather.rain_correction: [0.85, 1.15]
    frozen_soil.organic_thickness: [0.05, 0.3]
    frozen_soil.organic_soil.ice_impedance: [1.0, 10.0]
    frozen_soil.mineral_soil.alpha:
      bounds: [0.5, 15.0]
      scale: log
    frozen_soil.drainage_factor:
      bounds: [1e-5, 0.02]
      scale: log
    groundwater.anisotropy:
      bounds: [0.3, 30.0]
      scale: log
    groundwater.zone_thickness: [0.1, 0.259]
    soil_carbon.production_rate:
      bounds: [1e-10, 6e-9]
      scale: log
    soil_carbon.frozen_production: [0.0, 1.0]
    soil_carbon.q10:
      bounds: [1.2, 5.0]
      scale: log
    soil_carbon.organic_mineralisation_rate:
      bounds: [1e-7, 1.2e-05]
      scale: log
    soil_carbon.mineralisation_rate:
      bounds: [1e-8, 1e-6]
      scale: log
    soil_carbon.organic_partition:
      bounds: [1e-4, 0.1]
      scale: log
  calibrated: true
groundwater: {anisotropy: 0.800293, zone_thickness: 0.257639}
soil_carbon: {production_rate: 3.03788e-09, frozen_production: 0.00301149, q10: 4.6032, organic_mineralisation_rate: 6.81562e-06,
  mineralisation_rate: 2.59017e-07, organic_partition: 0.0186831}
