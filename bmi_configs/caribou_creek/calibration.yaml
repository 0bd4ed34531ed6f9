# What `talik calibrate` turns into calibrated.yaml. Run as it is, it gives the uncalibrated scores.
# It is case.yaml on coarser cells and layers, over the whole weather record. The data are not part of Talik.
title: Caribou Creek, Alaska (uncalibrated)
start: 2018-05-01
end: 2021-11-01
spinup: {years: 1}

domain:
  dem: ${TALIK_DATA:-../../../shared/data}/caribou_creek/dem.tif
  outlet: {lat: 65.15306, lon: -147.50246}
  resolution: 1500
  land_cover: ${TALIK_DATA:-../../../shared/data}/caribou_creek/landcover.tif
  layers: [0.02, 0.03, 0.04, 0.05, 0.05, 0.05, 0.06, 0.08, 0.1, 0.15, 0.22, 0.3, 0.5, 0.9, 2, 4]

weather:
  file: ${TALIK_DATA:-../../../shared/data}/caribou_creek/weather.csv
  elevation: 230
  utc_offset: -9
  temperature_height: 3
  lapse_rate: -0.002
  snow_correction: 1.4

frozen_soil:
  initial_temperature:
    raster: ${TALIK_DATA:-../../../shared/data}/caribou_creek/permafrost.tif
    values: {0: 1.5, 1: -1.0}
  organic_thickness:
    raster: ${TALIK_DATA:-../../../shared/data}/caribou_creek/permafrost.tif
    values: {0: 0.1, 1: 0.3}
  moss_thickness:   # only on mapped permafrost (a guess)
    raster: ${TALIK_DATA:-../../../shared/data}/caribou_creek/permafrost.tif
    values: {0: 0.0, 1: 0.04}

observations:
  discharge: ${TALIK_DATA:-../../../shared/data}/caribou_creek/discharge.csv
  doc: ${TALIK_DATA:-../../../shared/data}/caribou_creek/doc.csv

# The bounds are guesses of what is physically possible here. Each `start` comes from a wider search on the same period.
calibration:
  period: [[2018-05-01, 2018-08-01], [2019-04-01, 2020-07-01]]
  validation: [2018-08-01, 2019-04-01]
  objectives:
    - {series: discharge, score: kge}
    - {series: doc, score: nse, weight: 0.5}
    - {series: doc, score: log_nse, weight: 0.25}   # or the low DOC of winter would hardly count
  restraint: 0.05
  runs: 24
  bands: 0
  parameters:
    snowpack.water_after_spinup: {bounds: [0 mm, 250 mm], start: 0.143}
    weather.rain_correction: {bounds: [0.9, 1.5], start: 1.33}
    frozen_soil.moss_thickness.values.1: {bounds: [0.02, 0.2], start: 0.144}
    frozen_soil.organic_soil.alpha: {bounds: [1, 10], scale: log, start: 7.69}
    frozen_soil.organic_soil.ice_impedance: {bounds: [1, 10], start: 4.86}
    frozen_soil.mineral_soil.saturated_conductivity: {bounds: [1e-6, 1e-4], scale: log, start: 8.19e-06}
    groundwater.anisotropy: {bounds: [0.3, 30], scale: log, start: 0.739}
    groundwater.zone_conductivity: {bounds: [3e-4, 0.1], scale: log, start: 0.000925}
    groundwater.zone_thickness: {bounds: [0.1, 0.6], start: 0.287}
    groundwater.aquifer.0.conductivity: {bounds: [1e-6, 1e-4], scale: log, start: 2.15e-06}
    soil_carbon.production_rate: {bounds: [1e-10, 6e-9], scale: log, start: 5.9e-09}
    soil_carbon.frozen_production: {bounds: [0, 1], start: 0.0109}
    soil_carbon.organic_mineralisation_rate: {bounds: [1e-7, 1.2e-5], scale: log, start: 6.1e-06}
    soil_carbon.mineralisation_rate: {bounds: [1e-8, 1e-6], scale: log, start: 1.7e-07}
    soil_carbon.organic_partition: {bounds: [1e-4, 0.1], scale: log, start: 0.095}
