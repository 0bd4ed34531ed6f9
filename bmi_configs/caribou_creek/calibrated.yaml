# Calibrated by `talik calibrate`. The fitted values are in SI units.
title: Caribou Creek, Alaska (calibrated)
start: '2018-05-01'
end: '2021-11-01'
spinup: {years: 1}
domain:
  dem: ${TALIK_DATA:-../../../shared/data}/caribou_creek/dem.tif
  outlet: {lat: 65.15306, lon: -147.50246}
  resolution: 1500
  land_cover: ${TALIK_DATA:-../../../shared/data}/caribou_creek/landcover.tif
  layers: [0.02, 0.03, 0.04, 0.05, 0.05, 0.05, 0.06, 0.08, 0.1, 0.15, 0.22, 0.3, 0.5, 0.9, 2, 4]
weather: {file: '${TALIK_DATA:-../../../shared/data}/caribou_creek/weather.csv', elevation: 230, utc_offset: -9,
  temperature_height: 3, lapse_rate: -0.002, snow_correction: 1.4, rain_correction: 1.33477}
frozen_soil:
  initial_temperature:
    raster: ${TALIK_DATA:-../../../shared/data}/caribou_creek/permafrost.tif
    values: {0: 1.5, 1: -1.0}
  organic_thickness:
    raster: ${TALIK_DATA:-../../../shared/data}/caribou_creek/permafrost.tif
    values: {0: 0.1, 1: 0.3}
  moss_thickness:
    raster: ${TALIK_DATA:-../../../shared/data}/caribou_creek/permafrost.tif
    values: {0: 0.0, 1: 0.154827}
  organic_soil: {alpha: 7.18423, ice_impedance: 4.93865}
  mineral_soil: {saturated_conductivity: 8.34133e-06}
observations: {discharge: '${TALIK_DATA:-../../../shared/data}/caribou_creek/discharge.csv', doc: '${TALIK_DATA:-../../../shared/data}/caribou_creek/doc.csv'}
calibration:
  period:
  - ['2018-05-01', '2018-08-01']
  - ['2019-04-01', '2020-07-01']
  validation: ['2018-08-01', '2019-04-01']
  objectives:
  - {series: discharge, score: kge}
  - {series: doc, score: nse, weight: 0.5}
  - {series: doc, score: log_nse, weight: 0.25}
  restraint: 0.05
  runs: 24
  bands: 0
  parameters:
    snowpack.water_after_spinup: [0 mm, 250 mm]
    weather.rain_correction: [0.9, 1.5]
    frozen_soil.moss_thickness.values.1: [0.02, 0.2]
    frozen_soil.organic_soil.alpha:
      bounds: [1.0, 10.0]
      scale: log
    frozen_soil.organic_soil.ice_impedance: [1.0, 10.0]
    frozen_soil.mineral_soil.saturated_conductivity:
      bounds: [1e-6, 1e-4]
      scale: log
    groundwater.anisotropy:
      bounds: [0.3, 30.0]
      scale: log
    groundwater.zone_conductivity:
      bounds: [3e-4, 0.1]
      scale: log
    groundwater.zone_thickness: [0.1, 0.6]
    groundwater.aquifer.0.conductivity:
      bounds: [1e-6, 1e-4]
      scale: log
    soil_carbon.production_rate:
      bounds: [1e-10, 6e-9]
      scale: log
    soil_carbon.frozen_production: [0.0, 1.0]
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
snowpack: {water_after_spinup: 0.144464}
groundwater:
  aquifer:
  - {conductivity: 2.17412e-06}
  anisotropy: 0.67289
  zone_conductivity: 0.00075218
  zone_thickness: 0.294108
soil_carbon: {production_rate: 5.95771e-09, frozen_production: 0.01011, organic_mineralisation_rate: 6.04309e-06,
  mineralisation_rate: 1.4546e-07, organic_partition: 0.0937392}
