"""Carries a station's weather to every cell."""

from math import atan2, exp, sqrt, tau

from talik.components.weather.fields import Fields
from talik.components.weather.parameters import ALL_RAIN
from talik.core.constants import DRY_AIR_GAS_CONSTANT, FREEZING_POINT, GRAVITY
from talik.core.kernels import Array, Indices, Record, Records, compiled, kernel
from talik.core.numerics import ramp

PLACE_FIELDS = "rise east_gradient north_gradient sky_view share follows"

# Terrain that hides the sky returns this much of the diffuse light, as in MT-CLIM.
_TERRAIN_REFLECTANCE = 0.6
# The sun clears a skyline gradually, over about this angle to either side within an hour.
_HALF_HOUR_CLIMB = 0.06  # rad


@compiled
def add_hour(
    indices: Indices,
    fields: Fields,
    parameters: Records,
    places: Records,
    horizons: Array,
    cells: Indices,
    hours: Records,
    now: int,
    weight: float,
) -> None:
    """Blend one hour into the fields, which keep `1 - weight` of what they held.

    A station has its `share` of the weight. Where it `follows` another station, it only adds to the fields.
    """
    hour = hours[now]
    bearing = atan2(hour.beam_east, hour.beam_north) / tau % 1.0
    sun = atan2(hour.beam, sqrt(hour.beam_east**2 + hour.beam_north**2)), bearing
    for index in indices:
        node = cells[index]
        given, place = parameters[node], places[index]
        kept, added = 1.0 if place.follows else 1.0 - weight, weight * place.share
        temperature = hour.air_temperature + given.lapse_rate * place.rise + hour.warming
        mean_kelvin = 0.5 * (temperature + hour.air_temperature) + FREEZING_POINT
        pressure = hour.pressure * exp(-GRAVITY * place.rise / (DRY_AIR_GAS_CONSTANT * mean_kelvin))
        longwave = hour.longwave * ((temperature + FREEZING_POINT) / (hour.air_temperature + FREEZING_POINT)) ** 4
        rain, snow = _rain_and_snow(given, hour, temperature, place.rise)

        fields.air_temperature[node] = kept * fields.air_temperature[node] + added * temperature
        fields.relative_humidity[node] = kept * fields.relative_humidity[node] + added * hour.relative_humidity
        fields.pressure[node] = kept * fields.pressure[node] + added * pressure
        fields.wind_speed[node] = kept * fields.wind_speed[node] + added * hour.wind_speed
        fields.shortwave[node] = kept * fields.shortwave[node] + added * _sunlight(place, horizons[node], sun, hour)
        fields.longwave[node] = kept * fields.longwave[node] + added * longwave
        fields.rainfall[node] = kept * fields.rainfall[node] + added * rain
        fields.snowfall[node] = kept * fields.snowfall[node] + added * snow
        fields.snow_depth[node] = place.follows * fields.snow_depth[node] + place.share * hour.snow_depth
        fields.precipitation[node] = fields.rainfall[node] + fields.snowfall[node]


@kernel
def _sunlight(place: Record, horizon: Array, sun: tuple[float, float], hour: Record) -> float:
    """Sunlight on the slope, per unit of map area. Only the beam is tilted and shaded.

    `sun` is its height (rad) and its bearing as a share of the circle.
    """
    beam = max(0.0, hour.beam - place.east_gradient * hour.beam_east - place.north_gradient * hour.beam_north)
    if beam > 0.0:
        position = sun[1] * horizon.size
        sector, onward = int(position), position % 1.0
        skyline = (1.0 - onward) * horizon[sector % horizon.size] + onward * horizon[(sector + 1) % horizon.size]
        if skyline > 0.0:
            blur = min(skyline, _HALF_HOUR_CLIMB)
            beam *= ramp(sun[0], skyline - blur, skyline + blur)
    return beam + hour.diffuse * (place.sky_view + _TERRAIN_REFLECTANCE * (1.0 - place.sky_view))


@kernel
def _rain_and_snow(given: Record, hour: Record, temperature: float, rise: float) -> tuple[float, float]:
    """Split by temperature. A measured split holds at the station, and shifts with the cell's temperature."""
    if hour.precipitation == 0.0:
        return 0.0, 0.0
    share = _snow_share(given, temperature)
    if hour.snow_share >= 0.0 and given.rain_snow_threshold > ALL_RAIN:
        share = ramp(hour.snow_share + share - _snow_share(given, hour.air_temperature), 0.0, 1.0)
    total = hour.precipitation * exp(given.precipitation_gradient * rise)
    return total * (1.0 - share) * given.rain_correction, total * share * given.snow_correction


@kernel
def _snow_share(given: Record, temperature: float) -> float:
    return ramp(given.rain_snow_threshold - temperature, -0.5 * given.rain_snow_range, 0.5 * given.rain_snow_range)
