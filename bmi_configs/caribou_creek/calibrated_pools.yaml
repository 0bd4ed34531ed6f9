# Calibrated by `talik calibrate`. The fitted values are in SI units.
title: Caribou Creek, Alaska under pools (calibrated)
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
  objectives: {doc: nse}
  restraint: 0.0
  runs: 6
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
snowpack: {water_after_spinup: 0.144464}
groundwater:
  aquifer:
  - {conductivity: 2.17412e-06}
  anisotropy: 0.67289
  zone_conductivity: 0.00075218
  zone_thickness: 0.294108
soil_carbon:
  scheme: pools
  pools: {advection: 0.0978342, refractory_turnover: 6034400.0, q10: 4.99276}
