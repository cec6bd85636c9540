"""Small made-up reports in the layouts of SS3 and ASAP.

What they "print" is worked out here with loops and scipy's solvers, apart from the engine.
"""

import re
from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from fishbook.readers.reports import read_report

AGES = np.arange(7)
WEIGHT = np.array([(AGES + 1.0) ** 1.5 / 4, (AGES + 1.0) ** 1.3 / 4])
EGGS = WEIGHT[0] * np.clip(AGES - 1, 0, 3)
M = np.array([0.2 + 0.1 * 0.5**AGES, 0.3 + 0 * AGES])
#: By fleet: its number, name, selectivity by sex, retention and discard survival.
FLEETS = [
    (1, "trawl", np.clip([AGES / 3.5, AGES / 4], 0, 0.9), np.clip(0.3 * AGES, 0, 1), 0.4),
    (3, "line", np.array([AGES > 3, AGES > 2]) * 1.0, 1 + 0 * AGES, 0),
    (4, "shrimp", np.array([0.5**AGES] * 2), 0 * AGES, 0),
]


def read_edited(folder, text, *edits, encoding="utf-8"):
    """Read a report after each edit, which is a pattern that must be there and its replacement."""
    for old, new in edits:
        text, count = re.subn(old, new, text)
        assert count, old
    path = folder / ("run.rdat" if "structure(" in text else "Report.sso")
    path.write_bytes(text.encode(encoding))
    return read_report(path)


def cells(values):
    return " ".join(f"{x:.6g}" for x in np.ravel(values))


def peak(height):
    return minimize_scalar(lambda f: -height(f), bounds=(0.01, 1.5), options={"xatol": 1e-9}).x


def ss3_recruits(code, t, shift=0):
    """SS3's recruits over R0 at an SSB of t × unfished, and the curve's base parameters."""
    h = 0.7 + shift
    steep = 0.2 + (0.5 + shift - 0.2) / 0.8 * (1 / (5 * 0.2**1.5) - 0.2)
    shepherd = (
        5 * steep * (1 - 0.2**1.5) * t / (1 - 5 * steep * 0.2**1.5 + (5 * steep - 1) * t**1.5)
    )
    return {
        2: (t * np.exp((1.6 + shift) * (1 - t)), [1.6]),
        4: (1, [0.7]),
        5: (min(t / 0.1, 1), [0.1, 0]),
        8: (shepherd, [0.5, 1.5]),
    }.get(code, (4 * h * t / (1 - h + (5 * h - 1) * t), [0.7]))


def ss3(
    release=22,
    sexes=2,
    curve=3,
    basis="Exploit(bio)",
    msy="find_Fmsy_to_maximize_dead_catch",
    bycatch=None,  # (held at a fixed F, counted in MSY)
    settle=(0, 0),  # age, and time within the year
    spawning_share=1,
    off=(),
    biomass=0.375,  # the target, or None for F0.1
    shift=0,  # from a time block in the curve's first shape parameter, which the profile ignores
    profile_eggs=EGGS,
    missed=None,  # by point, the F at which its search ends, over the right one
):
    """The text of a Report.sso for 2001-2003, with spawning in April."""
    fleets, first = FLEETS[: 3 if bycatch else 2], settle[0]
    held, counted = bycatch or (False, False)
    shares = np.array([0.6, 0.3, 0.1] if bycatch and not held else [0.7, 0.3, 0])[: len(fleets)]
    caught = np.array([x[2][:sexes] for x in fleets])
    kept = caught * np.array([x[3] for x in fleets])[:, None]
    dead = caught - (caught - kept) * np.array([x[4] for x in fleets])[:, None, None]
    m, weight = M[:sexes], WEIGHT[:sexes]
    landed, killed = kept * 1.1 * weight, kept * 1.1 * weight + (dead - kept) * 0.8 * weight

    def life(f, fixed=0.15, eggs=EGGS):
        efforts = f * shares + np.array([0, 0, fixed * held])[: len(fleets)]
        z = m + np.tensordot(efforts, dead, 1)
        n = np.zeros_like(z)
        n[:, first] = ([0.45, 0.55] if sexes == 2 else 1) * np.exp(settle[1] * m[:, first])
        for a in range(first, 6):
            n[:, a + 1] = n[:, a] * np.exp(-z[:, a])
        n[:, -1] /= 1 - np.exp(-z[:, -1])
        fished = efforts[:, None, None] * n * (1 - np.exp(-z)) / z
        spared, left = ((n * np.exp(-x)).sum(0)[2:5] for x in (m, z))
        annual = {
            "Exploit(bio)": (fished * killed).sum() / (n * weight)[:, 2:].sum(),
            "Exploit(num)": (fished * dead).sum() / n[:, 2:].sum(),
            "Z-M;_for_ages_2_4": np.log(spared.sum() / left.sum()),
            "Z-M;_for_ages_unweighted_2_4": np.log(spared / left).mean(),
        }.get(basis, efforts.sum())
        phi = spawning_share * n[0] * np.exp(-0.25 * z[0]) @ eggs
        by_fleet = {k: (fished * v).sum((1, 2)) for k, v in (("dead", killed), ("kept", landed))}
        return SimpleNamespace(f=f, efforts=efforts, annual=annual, phi=phi, **by_fleet)

    phi0 = life(0, 0).phi

    def state(f, eggs=EGGS, shift=shift):
        x = life(f, eggs=eggs)
        x.spr = x.phi / phi0

        def surplus(t):
            return ss3_recruits(curve, t, shift)[0] * x.spr - t

        x.ssb = brentq(surplus, 1e-9, 3) * 1000 * phi0 if surplus(1e-9) > 0 else 0
        x.recruits = x.ssb / x.phi
        x.dead, x.kept = x.dead * x.recruits, x.kept * x.recruits
        x.counted = x.dead[: 3 if counted else 2].sum()
        x.profile = np.r_[f, x.spr, x.ssb, x.recruits, x.ssb / phi0 / 1000]
        x.profile = np.r_[x.profile, x.dead.sum(), x.dead, x.kept]
        return x

    def slope(f, step):
        return (life(f + step).dead.sum() - life(f).dead.sum()) / step

    f_spr = brentq(lambda f: state(f).spr - 0.45, 0, 3)
    if biomass:
        f_target = brentq(lambda f: state(f).ssb - 1000 * biomass * phi0, 0, 3)
    else:
        f_target = brentq(lambda f: slope(f, 1e-7) - slope(0, 0.001) / 10, 0, 3)
    best = peak(lambda f: (state(f).kept.sum() if "retained" in msy else state(f).counted) or -f)
    best = min(best, 2.99 * f_target)  # the top of SS3's search
    f_msy = {"set_Fmsy=Fspr": f_spr, "set_Fmsy=Fbtgt": f_target}.get(msy, best)
    found = {"SPR": f_spr, "Btgt" if biomass else "F01": f_target, "MSY": f_msy}
    at = {name: state(f * (missed or {}).get(name, 1)) for name, f in found.items()}
    profiled = [state(x.f, profile_eggs, shift=0).profile for x in at.values()]

    ages, both = cells(AGES), range(sexes)
    selex = [f"Fecund  NA  {y} 1 1 1 {y}_Fecund {cells(EGGS)}" for y in (1998, 2003)]
    selex += [f"Fecund  NA  2004 1 1 1 2004_Fecund {cells(profile_eggs)}"]
    for i, (number, *_) in enumerate(fleets):
        rows = [(1998, "F", at["MSY"].efforts[i] * caught), (2003, "F", 0.2 * caught)]
        rows += [(y, "Asel2", caught) for y in (1998, 2003)]
        rows += [(y, "bodywt", [1.1 * weight] * 3) for y in (1998, 2003)]
        rows += [
            (2004, "sel_nums", caught),
            (2004, "sel*ret_nums", kept),
            (2004, "dead_nums", dead),
        ]
        rows += [(2004, "sel*ret*wt", landed), (2004, "dead*wt", killed)]
        selex += [
            f"{name} {number} {y} 1 {s + 1} {s + 1} {y}_{number}_{name} {cells(values[i][s])}"
            for y, name, values in rows
            for s in both
        ]
    if release < 20:
        mortality = " Method:_0" + "".join(
            f"{title}\nBio_Pattern Sex Settlement Seas {ages}\n"
            + "".join(f"1 {s + 1} 1 1 {cells(times * m[s])}\n" for s in both)
            for title, times in (
                ("", 2),
                ("\nNatural_Mortality_Bmark", 1),
                ("\nNatural_Mortality_endyr", 3),
            )
        )
    else:
        mortality = f"\nMethod: 0\nArea Bio_Pattern Sex Morph Yr Seas Era {ages}\n" + "\n".join(
            f"1 1 {s + 1} {s + 1} {year} 1 {era} {cells(times * m[s])}"
            for s in both
            for year, era, times in ((1998, "BENCH", 1), (2003, "TIME", 1.5))
        )
    f_label = "Fstd" if release < 15 else "annF"
    by_fleet = [f"{name}({n}){kind}" for kind in ("Dead", "Ret") for n, name, *_ in fleets]
    blocks = {
        "DEFINITIONS report:1": "\nN_seasons: 1\nSeason_Durations:  1\nSpawn_month: 4\nN_areas: 1\n"
        f"Start_year: 2001\nEnd_year: 2003\nN_sexes: {sexes}\nMax_age: 6\nN_bio_patterns: 1\n"
        "N_platoons: 1\n#\nFleet fleet_type timing Fleet_name\n2  3 1 survey\n"
        + "\n".join(f"{n}  {2 if n == 4 else 1} -1 {name}" for n, name, *_ in fleets),
        "PARAMETERS report:5": "\nNum Label Value Phase\n1 FracFemale_GP_1 0.45 -9\n"
        "2 SR_LN(R0) 6.9 1\n"
        + "".join(f"3 SR_shape{i} {x} 4\n" for i, x in enumerate(ss3_recruits(curve, 1)[1]))
        + "5 SR_sigmaR 0.6 -4\n6 SR_regime 0 -4"
        + "\n7 SR_shape0_BLK1add_2002 0.3 4" * bool(shift),
        "DERIVED_QUANTITIES report:6": "\nSPR_report_basis:  (1-SPR)/(1-SPR_45%)\n"
        f"F_report_basis: _abs_F;_with_F={basis}\nLabel Value StdDev\n"
        f" SSB_Virgin {1000 * phi0:.6g} 0\n"
        f" Recr_Virgin 1000 0\n SSB_unfished {1000 * phi0:.6g} 0\n Recr_unfished 1000 0\n"
        + "".join(
            f" SSB_{name} {x.ssb:.6g} 0\n {f_label}_{name} {x.annual:.6g} 0\n"
            f" Dead_Catch_{name} {x.counted if name == 'MSY' else x.dead.sum():.6g} 0\n"
            for name, x in at.items()
        )
        + "".join(f" SPR_{name} {x.spr:.6g} 0\n" for name, x in at.items() if name != "SPR")
        + f" Ret_Catch_MSY {at['MSY'].kept.sum():.6g} 0",
        "RECRUITMENT_DIST report:10": f"\nSettle# Seas Age Time_w/in_seas\n1 1 {cells(settle)}",
        "EXPLOITATION report:14": "\nInfo: F_Method:=3;.Continuous_F\n#\nYr Seas F_std annual_F\n"
        "Catchunits: _ _ _\n2001 1 _ _\n2002 1 9 0.11\n2003 1 9 0.12",
        "TIME_SERIES report:16": "  BioSmry_age:_2  Continuous_F\nArea Yr Era Bio_smry SpawnBio "
        "Recruit_0 SmryNum_SX:1 SmryNum_SX:2 dead(B):_1 dead(N):_1 F:_1 "
        "dead(B):_3 dead(N):_3 F:_3 F:_4\n"
        "1 1999 VIRG 9 9 9 9 9 0 0 0 0 0 0 0\n1 2001 TIME 900 3000 800 50 50 0 0 0 0 0 0 0\n"
        "1 2002 TIME 800 2500 900 50 40 30 4 0.1 10 5 0.1 0\n"
        "1 2003 TIME 500 2000 700 50 30 40 10 0.1 10 10 0.3 0\n1 2004 FORE 9 9 9 9 9 9 9 9 9 9 9 9",
        "Kobe_Plot report:18": f"\nMSY_basis:_{msy}",
        "SPAWN_RECRUIT report:19": f"  Function: {curve}  RecDev_method: 1"
        if release < 24
        else f"\n{curve} # SR_Function\n0 # timevary_bio_4SRR",
        "AGE_SELEX report:32": f"\nFactor Fleet Yr Seas Sex Morph Label {ages}\n"
        + "\n".join(selex),
        "Natural_Mortality report:43": mortality,
        "MEAN_BODY_WT(Begin) report:48": f"\n#NOTE\nMorph Yr Seas {ages}\n"
        + "\n".join(
            f"{s + 1} {y} 1 {cells(weight[s] * (y - 1997))}" for s in both for y in (1998, 2003)
        ),
        "AGE_LENGTH_KEY report:50": "\n1 0 0",
        "SPR/YPR_Profile report:54": "\nSPRloop Iter Bycatch Fmult SPR SSB Recruits SSB/Bzero "
        f"Tot_Catch {' '.join(by_fleet)}\n"
        "ready for loops\n"
        + "".join(
            f"{loop} 1 {k} {cells(row * times)}\n"
            for k, times in ([(0, 1.1), (1, 1), (2, 0.9)] if held else [(0, 1)])
            for loop, row in enumerate(profiled, 4)
        )
        + "Finish SPR/YPR profile\n#Profile 7 increases\n#NOTE: scaled_Hrate",
    }
    written = {name: name.split()[0] not in off for name in blocks}
    if release < 15:
        contents = "".join(f"X {name.split()[0]}\n" for name in blocks)
    else:
        contents = "".join(f"{'NY'[on]} {name}\n" for name, on in written.items())
    return f"#V3.30.{release};_made_up\n\n{contents}" + "".join(
        f"\n{name.split()[0] if release < 15 else name}{text}\n"
        for name, text in blocks.items()
        if written[name]
    )


def r_value(value):
    """Text as ADMB2R writes it."""
    if isinstance(value, dict):
        items = "\n, ".join(f"{name} = {r_value(x)}" for name, x in value.items())
        names = ", ".join(f'"{name}"' for name in value)
        return f"structure(list(\n{items}),\n.Names = c({names}))\n"
    if isinstance(value, str | int | float):
        return f'"{value}"' if isinstance(value, str) else f"{value:.7g}"
    numbers = ", ".join(f"{x:e}".replace("e-", "e-0") for x in np.ravel(value, order="F"))
    shape = f".Dim = c{np.shape(value)}" if np.ndim(value) > 1 else ".Names = NULL"
    return f"structure(c(\n{numbers}),\n{shape})"


def asap(directed=(1, 1), weighting=1, as_coded=False, weight=WEIGHT[0]):
    """The text of an .rdat for 2001-2003: two fleets with discards, and F over ages 3-5."""
    m, eggs = M[0], WEIGHT[0] * np.clip(AGES / 4, 0, 1)
    landed = np.array([0.3 * FLEETS[0][2][0] * FLEETS[0][3], 0.05 * 0.8**AGES])
    lost = np.array([0.1 * 0.6**AGES, 0.02 * 0.5**AGES])
    scales = np.array(directed) == 1
    top = landed[scales].sum(0).max()
    kept, fixed = landed[scales].sum(0) / top, landed[~scales].sum(0)
    dead = kept + lost[scales].sum(0) / top

    def mean(f, numbers):
        weights = [1 + 0 * AGES, numbers, numbers * WEIGHT[1]][weighting - 1]
        return np.average(f[..., 2:5], weights=weights[..., 2:5], axis=-1)

    def life(f, fixed=fixed):
        z = m + fixed + f * dead
        step = np.r_[1, np.exp(-z[:-1])]
        n, plus = np.cumprod(step), np.r_[np.ones(6), 1 - np.exp(-z[-1])]
        report = mean(z - m, (step if as_coded else n) / plus)
        ypr = n / plus * f * kept / z * (1 - np.exp(-z)) @ weight
        return SimpleNamespace(ypr=ypr, phi=n / plus * np.exp(-0.4 * z) @ eggs, report=report)

    def slope(f):
        return (life(f + 1e-6).ypr - life(f - 1e-6).ypr) / 2e-6

    def by_year(row):
        return np.outer([0.5, 0.8, 1], row)

    phi0 = life(0, 0).phi
    points = {
        "Fmax": brentq(slope, 0, 1) if slope(1) < 0 else 10,
        "F01": brentq(lambda f: slope(f) - slope(0) / 10, 0, 1 if slope(1) < 0 else 50),
    } | {f"F{x}": brentq(lambda f, x: life(f).phi / phi0 - x / 100, 0, 5, x) for x in (30, 40)}
    n, f = by_year(500 * 0.6**AGES), by_year((landed + lost).sum(0))
    z = f + by_year(m)
    return (
        "### This file written with ADMB2R version 1.15\n### x=dget('c:\\made (up')\n\n"
        + r_value(
            {
                "info": {"date": "made up, (really)", "program": "ASAP3"},
                "parms": {"styr": 2001, "endyr": 2003, "nages": 7, "nfleets": 2},
                "options": {"frac.yr.spawn": 0.4, "Freport.agemin": 3, "Freport.agemax": 5}
                | {"Freport.wtopt": weighting},
                "initial.guesses": {"SR.alpha": 1, "junk": [np.nan, np.inf]},
                "control.parms": {"directed.fleet": directed},
                "WAA.mats": {"WAA.catch.all": by_year(weight), "WAA.jan1": by_year(WEIGHT[1])},
                "M.age": by_year(m),
                "maturity": by_year(np.clip(AGES / 4, 0, 1)),
                "fecundity": by_year(eggs),
                "N.age": n,
                "Z.age": z,
                "F.age": f,
                "fleet.FAA": {
                    f"FAA.{part}.fleet{i + 1}": by_year(values[i])
                    for i in (0, 1)
                    for part, values in (("directed", landed), ("discarded", lost))
                },
                "F.report": [mean(*year) for year in zip(f, n, strict=True)],
                "SSB": (n * np.exp(-0.4 * z) * by_year(eggs)).sum(1),
                "Fref": {name: life(x).report for name, x in points.items()},
                "SR.parms": {
                    "SR.alpha": 600,
                    "SR.beta": 300,
                    "SR.SPR0": phi0,
                    "SR.S0": 600 * phi0 - 300,
                },
            }
        )
    )
