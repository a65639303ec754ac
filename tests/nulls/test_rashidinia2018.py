"""Each claim that upholds one of Rashidinia's conclusions fails where its effect is absent."""

import functools

import numpy as np
import pytest

from reproductions.audit import Run
from reproductions.audit.model.claims import NotMeasuredError
from reproductions.rashidinia2018.claims import (
    measures,
    sec2_entropy,
    sec2_kneading_words,
    sec2_return_map,
    sec2_route_to_chaos,
    sec2_small_steps,
    sec3_seasons,
    sec4_vaccination,
)
from tests.support.committed import stored
from tests.support.nulls import (
    assert_fails,
    assert_fails_with,
    claim_named,
    each_claim,
)

each = functools.partial(each_claim, "rashidinia2018")

# Birth rates at which the paper's range holds only a closed curve, and the bands merge early in M.
NO_CHAOS, EARLY_MERGING = 1.13, 1.21


def whole(name):
    return f"rashidinia2018/{name}"


def replace_return_maps(monkeypatch, data):
    for module in (sec2_entropy, sec2_return_map):
        monkeypatch.setattr(module, "return_map", lambda run: data)
        every = data[["exponent", "entropy", "peaks"]].assign(word=("h", [""] * data.sizes["h"]))
        monkeypatch.setattr(module, "words_of_every_maximum", lambda run, every=every: every)


@each("chaos", "period-7", "doubling-cascade", "coexistence", "chaos-below-threshold")
def test_a_closed_curve_is_no_route_to_chaos(claim_id):
    assert_fails_with(claim_id, quality="draft", alpha=NO_CHAOS)


@each("coexistence")
def test_chaos_without_infectives(claim_id, monkeypatch):
    data = stored(whole("fig01"))
    monkeypatch.setattr(
        sec2_route_to_chaos, "unforced_diagram", lambda _: data.assign(I=0 * data.I)
    )
    assert_fails_with(claim_id, alpha=1.2)


@each("exponent-in-windows")
def test_one_chaotic_step_in_the_window(claim_id, monkeypatch):
    data = stored(whole("fig01"))
    data["exponent"][int(abs(data["h"] - 3.22).argmin("h"))] = 0.01
    monkeypatch.setattr(measures, "unforced_diagram", lambda _: data)
    assert_fails(claim_id)


@each("flow-stays-regular")
def test_a_chaotic_step_in_place_of_the_flow(claim_id, monkeypatch):
    monkeypatch.setattr(sec2_small_steps, "FLOW_STEP", 3.39)
    assert_fails(claim_id)


@each("unimodal-range")
def test_bands_that_merge_early_are_no_near_miss(claim_id):
    assert_fails_with(claim_id, quality="draft", alpha=EARLY_MERGING)


@each("successive-maxima", "peak-prediction", "family-of-maps")
@pytest.mark.parametrize("peaks", ["in random order", "of a cycle"])
def test_peaks_that_follow_no_curve(claim_id, peaks, monkeypatch):
    data, random = stored(whole("fig02")), np.random.default_rng(0)
    for name in ("peaks", "example_peaks", "example_maxima"):
        values = data[name].values
        cycle = values[..., np.arange(values.shape[-1]) % 4]
        values[:] = cycle if peaks == "of a cycle" else random.permuted(values, axis=-1)
    replace_return_maps(monkeypatch, data)
    assert_fails(claim_id)


@each("entropy-increases", "entropy-marks-chaos")
def test_entropies_that_are_unrelated_to_the_step(claim_id, monkeypatch):
    data = stored(whole("fig02"))
    np.random.default_rng(0).shuffle(data["entropy"].values)
    replace_return_maps(monkeypatch, data)
    assert_fails(claim_id)


@each("words-found")
def test_a_word_whose_window_lies_beyond_m(claim_id, monkeypatch):
    data = stored(whole("fig02"))
    data["centre"].loc["RLLLC"] = 3.312
    replace_return_maps(monkeypatch, data)
    assert_fails(claim_id)


@each("entropy-example")
def test_a_matrix_with_one_transition_less(claim_id, monkeypatch):
    matrix = sec2_kneading_words.MATRIX.copy()
    matrix[-1, -1] = 0
    monkeypatch.setattr(sec2_kneading_words, "MATRIX", matrix)
    assert_fails(claim_id)


@each("seasons-add-complexity")
def test_no_seasons(claim_id, monkeypatch):
    monkeypatch.setattr(sec3_seasons, "forced_diagram", measures.unforced_diagram)
    assert_fails(claim_id)


def test_chaos_that_only_seasons_bring_would_be_credited_to_them(monkeypatch):
    regular = stored(whole("fig01"))["exponent"].clip(max=0)
    monkeypatch.setattr(sec3_seasons, "exponent_along_h", lambda _: regular)
    claim = claim_named(whole("seasons-cause-chaos"))
    assert claim.holds_for(claim.measure(Run("draft")).corrected[1])


@each("vaccination-threshold", "chaos-fades", "chaos-suppressed", "threshold-independence")
def test_a_vaccine_without_effect(claim_id, monkeypatch):
    def same_at_every_v0(name):
        exponent = stored(whole(name))["exponent"]
        return exponent.isel(v0=0, drop=True).broadcast_like(exponent).transpose("v0", "h")

    plane, curves = same_at_every_v0("fig06_threshold"), same_at_every_v0("fig07")
    monkeypatch.setattr(sec4_vaccination, "exponent_plane", lambda *_: plane)
    monkeypatch.setattr(sec4_vaccination, "vaccinated_exponents", lambda _: curves.to_dataset())
    assert_fails(claim_id)


@pytest.mark.parametrize("name", ["chaos", "period-7", "unimodal-range", "chaos-fades"])
def test_orbits_that_diverge_give_no_verdict(name):
    with pytest.raises(NotMeasuredError, match="DIVERGED"):
        claim_named(whole(name)).measure(Run("draft", {"alpha": 2.0}))
