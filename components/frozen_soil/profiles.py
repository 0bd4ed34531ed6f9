"""The properties of every layer of every soil column, from the parameters."""

from math import isnan
from typing import NamedTuple

import numpy as np

from talik.components.frozen_soil import memory
from talik.components.frozen_soil.materials import OPTIONAL, TEXTURES, Material, texture_properties
from talik.components.frozen_soil.parameters import FrozenSoilParameters
from talik.components.frozen_soil.physics import retention, van_genuchten
from talik.core.constants import ICE_HEAT_CAPACITY, WATER_HEAT_CAPACITY
from talik.core.domain import Domain
from talik.core.errors import InputError
from talik.core.kernels import Array, Indices, Records, compiled, kernel, records

_MATERIAL = list(texture_properties(TEXTURES[0]))
_FROM_SECTION = ["specific_storage", "wilting_head", "stress_head", "moss_thickness"]
_DERIVED = (
    "kind thickness spacing freezes_by_retention impedes_by_water has_free_m entry_saturation entry_integral "
    "grain_factor dry_heat_capacity ice_heat_capacity air_dry_water wilting_water stress_water"
)
_FIELDS = [*memory.FIELDS.split(), *_MATERIAL, *OPTIONAL, *_FROM_SECTION, *_DERIVED.split()]
_CELLS_AT_ONCE = 2000
# These span powers of ten, so a layer that holds two materials takes their geometric mean.
_GEOMETRIC = ("alpha", "saturated_conductivity", "bubbling_head")
# Evaporation and roots leave this share of the mobile water, since the retention curve never reaches zero.
_AIR_DRY_SATURATION = 0.01


class Profiles(NamedTuple):
    """Most layers are like the same layer of the cell before, and share its record."""

    materials: Records
    kinds: Indices  # (node, layer): the place of each among the materials
    memories: Array  # (node, layer, field): the values of `memory.FIELDS`

    def field(self, name: str, cells: Indices) -> Array:
        """One property by (layer, cell)."""
        return self.materials[name][self.kinds[cells].T]


def build_profiles(parameters: FrozenSoilParameters, domain: Domain) -> Profiles:
    """The properties of every layer of every cell."""
    cells, layers = domain.cells, domain.layer_thickness.size
    horizons = [(_properties(material, domain), thickness) for material, thickness in _horizons(parameters, domain)]
    shared = {name: parameters.values_at_nodes(name, domain)[cells, None] for name in _FROM_SECTION}
    kinds = np.zeros((domain.node_count, layers), dtype=np.int64)
    tables: list[Records] = []
    for first in range(0, cells.size, _CELLS_AT_ONCE):
        part = slice(first, first + _CELLS_AT_ONCE)
        soil = records((cells[part].size, layers), _FIELDS)
        for name, values in (
            _blend(horizons, part, domain) | {key: each[part] for key, each in shared.items()}
        ).items():
            soil[name] = values
        soil["moss_thickness"][:, 1:] = 0.0
        bits = soil.view(np.int64).reshape(*soil.shape, -1)
        is_new = np.vstack([np.ones(layers, dtype=bool), (bits[1:] != bits[:-1]).any(axis=2)])
        places = sum(table.size for table in tables) + np.cumsum(is_new).reshape(is_new.shape) - 1
        kinds[cells[part]] = np.maximum.accumulate(places * is_new)
        soil["thickness"] = domain.layer_thickness
        soil["spacing"] = np.diff(domain.layer_depth, prepend=0.0)  # to the centre above, or to the surface
        tables.append(soil[is_new])
    materials = np.concatenate(tables)
    materials["kind"] = 1 + np.arange(materials.size)
    materials["freezes_by_retention"] = parameters.freezing_curve == "van_genuchten"
    materials["impedes_by_water"] = parameters.impedance_basis == "water"
    materials["ice_impedance"] *= parameters.ice_impedes_flow
    _derive(materials)
    return Profiles(materials, kinds, np.zeros((*kinds.shape, len(memory.FIELDS.split()))))


@kernel
def load_column(profiles: Profiles, node: int, soil: Records) -> None:
    """Bring a column's properties and memories into the working space."""
    for index in range(soil.size):
        if soil[index].kind != 1 + profiles.kinds[node, index]:
            soil[index] = profiles.materials[profiles.kinds[node, index]]
        memory.load(soil[index], profiles.memories[node, index])


@kernel
def keep_column(profiles: Profiles, node: int, soil: Records) -> None:
    """Keep its memories for the next step."""
    for index in range(soil.size):
        memory.keep(soil[index], profiles.memories[node, index])


def _horizons(parameters: FrozenSoilParameters, domain: Domain) -> list[tuple[Material, Array]]:
    """Each material from the top, with its thickness in every cell."""
    upper: list[tuple[Material, Array]]
    if parameters.horizons:
        upper = [(each, each.values_at_nodes("thickness", domain)[domain.cells]) for each in parameters.horizons[:-1]]
    else:
        upper = [(parameters.organic_soil, parameters.values_at_nodes("organic_thickness", domain)[domain.cells])]
    lowest = parameters.horizons[-1] if parameters.horizons else parameters.mineral_soil
    return [*upper, (lowest, np.full(domain.cells.size, np.inf))]


def _blend(horizons: list[tuple[dict[str, Array], Array]], part: slice, domain: Domain) -> dict[str, Array]:
    """Each property of some cells by layer, weighted by the share of the layer in each horizon.

    What only some materials have comes from the horizon with the largest share.
    """
    shape = (domain.cells[part].size, domain.layer_thickness.size)
    blended = {name: np.full(shape, float(name in _GEOMETRIC)) for name in (*_MATERIAL, *OPTIONAL)}
    top, largest_share = np.zeros(shape[0]), np.zeros(shape)
    for properties, thickness in horizons:
        edges = np.clip(domain.layer_edges, top[:, None], (top + thickness[part])[:, None])
        share = np.diff(edges, axis=1) / np.diff(domain.layer_edges)
        for name, values in properties.items():
            if name in OPTIONAL:
                blended[name] = np.where(share > largest_share, values[part, None], blended[name])
            elif name in _GEOMETRIC:
                blended[name] *= values[part, None] ** share
            else:
                blended[name] += values[part, None] * share
        top, largest_share = top + thickness[part], np.maximum(largest_share, share)
    return blended


def _properties(material: Material, domain: Domain) -> dict[str, Array]:
    given = material.at_nodes(domain)[domain.cells]
    properties = {
        name: np.where(np.isnan(given[name]), default, given[name])
        for name, default in texture_properties(material.texture).items()
    }
    for cell in domain.cells[properties["residual_water"] >= properties["porosity"]][:1]:
        raise InputError(
            f"frozen_soil: the {material.texture} in {domain.describe(cell)} has no more porosity than "
            "residual water. Raise its porosity or lower its residual_water."
        )
    for cell in domain.cells[given["thawed_heat_capacity"] <= WATER_HEAT_CAPACITY * properties["porosity"]][:1]:
        raise InputError(
            f"frozen_soil: the {material.texture} in {domain.describe(cell)} has less heat capacity than the water "
            "in its pores. Raise its thawed_heat_capacity or lower its porosity."
        )
    return properties | {name: given[name] for name in OPTIONAL}


@compiled
def _derive(layers: Records) -> None:
    for index in range(layers.size):
        soil = layers[index]
        soil.has_free_m = not isnan(soil.m)
        if not soil.has_free_m:
            soil.m = 1.0 - 1.0 / soil.n
        soil.dry_heat_capacity = (1.0 - soil.porosity) * soil.solids_heat_capacity
        soil.ice_heat_capacity = ICE_HEAT_CAPACITY
        if not isnan(soil.thawed_heat_capacity):  # the two parts that give the measured capacities at saturation
            soil.dry_heat_capacity = soil.thawed_heat_capacity - WATER_HEAT_CAPACITY * soil.porosity
            soil.ice_heat_capacity = (soil.frozen_heat_capacity - soil.dry_heat_capacity) / soil.porosity
        soil.entry_saturation, soil.entry_integral, _, _ = van_genuchten(soil, soil.air_entry_head)
        soil.grain_factor = soil.solids_conductivity ** (1.0 - soil.porosity)
        margin = _AIR_DRY_SATURATION * (soil.porosity - soil.residual_water)
        soil.air_dry_water = max(retention(soil, 10.0 * soil.wilting_head)[0], soil.residual_water + margin)
        soil.wilting_water = max(retention(soil, soil.wilting_head)[0], soil.air_dry_water)
        soil.stress_water = max(retention(soil, soil.stress_head)[0], soil.wilting_water + margin)
