"""Quantities against closed forms and pint, and the spellings that must be refused."""

import math
from typing import Annotated

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringmain
from ringmain import units as u
from ringmain.errors import InputError
from ringmain.quality import Classes
from ringmain.units import _unit_table
from ringmain.units._measures import Display
from ringmain.units._text import listed, say, worded

PSI = 0.45359237 * 9.80665 / 0.0254**2
CFM = 0.3048**3 / 60


def air(pressure, temperature):
    return pressure / (287.05 * temperature)


FAD = air(1e5, 293.15)
SCFM = CFM * air(14.5 * PSI, 293.15)
GALLON = 3.785411784e-3
Rate = Annotated[float, u.Quantity("1/s", "a rate", "60 strokes/min")]
Loudness = Annotated[float, u.Quantity("dB", "a sound level", "25 dB")]
Conductance = Annotated[float, u.Quantity("m3/(s Pa)", "a conductance", "5 l/(s bar)")]
Price = Annotated[u.Number, u.number_in("money/kWh")]
Charge = Annotated[u.Number, u.number_in("money/kW", per="month")]
Cost = Annotated[u.Number, u.number_in("money")]
Hours = Annotated[u.Number, u.number_in("h", per="year")]
READ = {
    u.Pressure: {
        "7 bar(g)": 801325, "7 barg": 801325, "7 bar(e)": 801325, "8 bar(a)": 8e5, "8 bara": 8e5,
        "100 psig": 100 * PSI + 101325, "114.7 psia": 114.7 * PSI, "700 kPa(g)": 801325,
        "7,5 barg": 851325, "7 BAR G": 801325, "8 bar abs": 8e5, "7barg": 801325,
        "0.7 MPa(g)": 801325, "0.7 Mpa(g)": 801325, "800 kPaa": 8e5, "1 atm": 101325,
        "50 mbarg": 106325, "−0.5 barg": 51325, "7\u00a0bar(g)": 801325, "8 ata": 8 * 98066.5,
        "7 kg/cm2(g)": 7 * 98066.5 + 101325, "7 kgf/cm² g": 7 * 98066.5 + 101325,
        "760 mmHg(a)": 0.76 * 13595.1 * 9.80665, "7 barü": 801325, "7 bar (Ü)": 801325,
        "7 bar relatif": 801325, "7 bar rel.": 801325, "7 bar gage": 801325, "8 bar abs.": 8e5,
        "8 bar absolut": 8e5, "7 atü": 7 * 98066.5 + 101325, "7 kg/sq.cm(g)": 7 * 98066.5 + 101325,
        "7 Kg/Sq. cm g": 7 * 98066.5 + 101325, "100 lbs/sq in gauge": 100 * PSI + 101325,
        "3,000 psia": 3000 * PSI, "200 mmWS(g)": 200 * 9.80665 + 101325,
        "7 bar Überdruck": 801325, "7 bar manométrico": 801325, "8 bar assoluti": 8e5,
        "100 p.s.i.g.": 100 * PSI + 101325, "7 ksc(g)": 7 * 98066.5 + 101325,
    },
    u.PressureDrop: {
        "0.2 bar": 2e4, "3 psi": 3 * PSI, "1020 mmH2O": 1020 * 9.80665, "20 mbar": 2000,
        "20 MBAR": 2000, "2 in. w.g.": 50.8 * 9.80665, "10 mm CE": 98.0665, "1 250 Pa": 1250,
        "1,250.5 Pa": 1250.5, "1.250,5 Pa": 1250.5, "0,250 bar": 25000, "1'250 Pa": 1250,
        "3 psid": 3 * PSI, "0.2 bar(d)": 2e4, '2" WC': 50.8 * 9.80665, '2"w.g.': 50.8 * 9.80665,
        '1/2" H2O': 12.7 * 9.80665, "2 inches of water": 50.8 * 9.80665, "2 iwc": 50.8 * 9.80665,
        "10 mmWS": 98.0665, "10 mm c.a.": 98.0665, "10 mmAq": 98.0665, "1 mWS": 9806.65,
        "2 inwg": 50.8 * 9.80665, "10 mmwc": 98.0665,
        "10 mmH20": 98.0665, "10 mm c.d.a.": 98.0665, "2 inches water gauge": 50.8 * 9.80665,
        "1/4 psi": PSI / 4,
    },
    u.MassFlow: {
        "0.4 kg/s": 0.4, "1248 m3/h FAD": 1248 / 3600 * FAD, "347 l/s FAD": 0.347 * FAD,
        "535 cfm FAD": 535 * CFM * FAD, "535 scfm": 535 * CFM * air(14.5 * PSI, 293.15),
        "900 Nm3/h": air(101325, 273.15) / 4, "900 Sm3/h": air(101325, 288.15) / 4,
        "220 m3/h at 6.2 bar(a), 32 degC": 220 / 3600 * air(6.2e5, 305.15),
        "220 m³/h at 5,2 barg, 32 °C": 220 / 3600 * air(621325, 305.15),
        "900 nm³/h": air(101325, 273.15) / 4, "60 Nl/min": air(101325, 273.15) / 1000,
        "3.6 t/h": 1, "-2 kg/s": -2, "600 l/min ANR": 0.01185, "600 dm³/min (ANR)": 0.01185,
        "600 lpm FAD": FAD / 100, "600 NLPM": air(101325, 273.15) / 100, "900 CMH FAD": FAD / 4,
        "900 SCMH": air(101325, 288.15) / 4, "900 NCMH": air(101325, 273.15) / 4,
        "6 cu.m/min F.A.D.": FAD / 10, "6 cubic feet per minute free air": 6 * CFM * FAD,
        "1.44 MMSCFD": 1000 * CFM * air(101325, 519.67 / 1.8), "1,200 scfm": 1200 * SCFM,
        "25 scfm FAD": 25 * SCFM, "25 SCFM @ 90 PSI": 25 * SCFM, "1500 scfh": 25 * SCFM,
        "10 l/s FAD at 6.3 bar(g)": FAD / 100, "60 acfm at 2 bara, 300 K": 60 * CFM * air(2e5, 300),
        "100 acfm FAD": 100 * CFM * FAD,
        "25 S.C.F.M.": 25 * SCFM, "900 FAD m3/h": FAD / 4, "3600 pph": 0.45359237,
        **dict.fromkeys(
            ("900 m3(n)/h", "900 m³/h i.N.", "900 mn3/h", "900 Nm3/Std", "0.9 kNm3/h",
             "15000 ln/min"), air(101325, 273.15) / 4),
    },
    u.FreeAir: {"100 acfm": 100 * CFM, "900 Nm3/h": 1.01325 * 293.15 / 273.15 / 4},
    u.VolumeFlow: {"100 acfm": 100 * CFM, "3600 Am3/h": 1, "3600 m^3/h": 1, "3600 CMH": 1,
                   "60 gpm": GALLON},
    u.Volume: {
        "240 gallons": 240 * GALLON, "1,060 US gal": 1060 * GALLON, "100 imp gal": 0.454609,
        "500 ltr": 0.5, "500 Ltrs.": 0.5, "500 litros": 0.5, "2 KL": 2, "30 cu ft": 1800 * CFM,
        "30 cu. ft.": 1800 * CFM, "2 cbm": 2, "2 cubic metres": 2,
        "80-gallon": 80 * GALLON, "80 U.S. gal": 80 * GALLON, "30 cft": 1800 * CFM,
    },
    Rate: {"60 strokes/min": 1, "60 cycles per minute": 1, "60 spm": 1, "60 /min": 1},
    Loudness: {"25 dB": 25, "25 dBµV": 25},
    Conductance: {"5 l/(s bar)": 5e-8, "5 dm³/(s·bar)": 5e-8, "5 l/s/bar": 5e-8},
    Price: {
        "0.12 $/kWh": 0.12, "$0.12/kWh": 0.12, "0,12 €/kWh": 0.12, "12 ct/kWh": 0.12,
        "120 EUR/MWh": 0.12, "12p per kWh": 0.12, "USD 0.12 per kWh": 0.12, "0.12 /kWh": 0.12,
    },
    Charge: {"8 $/kW": 8, "8 $/kW/month": 8, "8 EUR/kW-month": 8},
    Cost: {"£250": 250, "1 200 CHF": 1200},
    Hours: {"6000 h": 6000, "6 000 h/a": 6000, "6000 hours per year": 6000, "250 d/yr": 6000},
    u.Temperature: {
        "32 degC": 305.15, "32 °C": 305.15, "90 °F": 58 / 1.8 + 273.15, "-40 F": 233.15,
        "300 K": 300, "32℃": 305.15, "32 degrees Celsius": 305.15, "32 º C": 305.15,
        "3 °C PDP": 276.15, "32 Grad C": 305.15,
    },
    u.TemperatureDifference: {"10 degC": 10, "18 °F": 10},
    u.Length: {
        "80 mm": 0.08, "3 in": 0.0762, '3"': 0.0762, "2 Metres": 2, "10 feet": 3.048,
        '3/4"': 0.01905, "1 1/2 in": 0.0381, "1-1/2 inch": 0.0381, "1½”": 0.0381, "¾ Zoll": 0.01905,
        "1/64''": 0.0254 / 64, "100'": 30.48, "100’": 30.48, "5,280 ft": 1609.344,
        "5,280'": 1609.344, "5' 6\"": 1.6764, "5 ft 6 1/2 in": 1.6891, "100 mtr": 100,
        "100 mètres": 100, "2 dm": 0.2, "12 inches": 0.3048,
        '1.1/2"': 0.0381, "3/4 pouce": 0.01905, "100 lin ft": 30.48,
    },
    u.Fraction: {"60 %": 0.6, "60%": 0.6, "60 % RH": 0.6, "60%rh": 0.6, "60 % r.F.": 0.6},
    u.RotationSpeed: {
        "1800 rpm": 60 * math.pi, "1800 1/min": 60 * math.pi, "60 tr/min": math.tau,
        "60 U/min": math.tau, "60 giri/min": math.tau, "1,800 RPM": 60 * math.pi,
    },
    u.Power: {"150 hp": 150 * 745.69987158, "42 PS": 42 * 735.49875, "75 KW": 75e3, "2 MW": 2e6,
              "2 BHP": 2 * 745.69987158, "1/2 hp": 745.69987158 / 2},
    u.Viscosity: {"0.018 mPa s": 1.8e-5, "0.018 cP": 1.8e-5, "18 µPa·s": 1.8e-5},
}  # fmt: skip
REFUSED = {
    u.Pressure: {
        "7 bar": r"7 bar\(g\).*7 bar\(a\)", "700 kPa": "gauge or absolute", "7 kg": "not a pres",
        "700 Pa": "gauge or absolute", "760 mmHg": "gauge or absolute", "5 in wg": "gauge or",
        "7 kg/cm2": "gauge or absolute", "70 daPa": "gauge or absolute", "7 barga": "no unit",
        "0.7 mPa(g)": "milli or mega", "0.7 mpa(g)": "milli or mega", "5 Mbar(g)": "milli or mega",
        "-2 barg": "above zero", "7 bar(g)(a)": "not a pressure", "5 mb(a)": "no unit",
        "3 psid": "a pressure difference", '2" WC': "gauge or absolute", "7/8 bar(g)": "no unit",
        "7 kg/sq.cm": "gauge or absolute", "10 mmCA": "gauge or absolute", "14,696 psia": "ambig",
    },
    u.PressureDrop: {"7 barg": "pressure level", "7 bar(a)": "pressure level", "3 psig": "level"},
    u.MassFlow: {
        "500 m3/h": "FAD.*Nm3/h", "500 cfm": "FAD.*scfm", "500 acfm": "no reference",
        "500 Nm3": "not a gas flow", "5 Mm3/h FAD": "milli or mega", "5 am3/h FAD": "no unit",
        "5 Rm3/h FAD": "no unit", "5 ton/h": "no unit", "5 mt/h": "no unit", "5 mscfd": "no unit",
        "5 Nm3/h FAD": "no unit", "5 Nm3/h at 7 barg, 20 degC": "not a volume flow",
        "5 m3/h at 7 barg": "needs a pressure and a temperature", "5 lpm": "no reference",
        "5 CMH": "no reference", "25 cfm @ 90 psi": "needs a pressure and", "5 slpm": "no unit",
        "25 scfm at 14.7 psia": "not a volume flow",
    },
    u.Volume: {"2 Nm3": "no unit", "2 Sm3": "no unit", "2 Ml": "milli or mega"},
    u.Length: {
        "1,250 m": "1250.*1.250", "11/2 in": "not a length", "1,250 in": "ambiguous",
        "2 1 m": "not a length", "10^1 m": "not a length", "DN50": "steel-sch40/DN50",
        "1e999 m": "finite", "1.2.3 m": "finite", "15": "no unit", "5 m**9**9**9": "no unit",
        "1" * 201: "200 characters", "nan m": "number",
    },
    u.Power: {"75 kVA": "no unit", "2 mW": "milli or mega", "75 kWh": "not a power"},
    Price: {"0.12 $/kW": "not in money/kWh", "0.12 kg/kWh": "not in money/kWh"},
    Charge: {"96 $/kW/year": "not in money/kW"},
    Hours: {"500 h/month": "not in h", "6000 kW": "not in h"},
    Loudness: {"25 %": "not a sound level"},
    u.RotationSpeed: {"50 Hz": "not a speed of rotation"},
    u.Fraction: {"10 g/kg": "not a share", "160 %": "at most"},
    u.Temperature: {"20 deg": "not a temperature", "20 K": "at least"},
}  # fmt: skip


def cases(table):
    return [
        pytest.param(kind, text, value, id=text[:40])
        for kind, texts in table.items()
        for text, value in texts.items()
    ]


@pytest.mark.parametrize(("kind", "text", "value"), cases(READ))
def test_a_spelling_gives_its_closed_form(kind, text, value):
    assert u.parse(text, kind) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(("kind", "text", "cure"), cases(REFUSED))
def test_a_doubtful_spelling_is_refused(kind, text, cure):
    with pytest.raises(ValueError, match=cure):
        u.parse(text, kind)


IN_PINT = {
    "1": "dimensionless", "mil": "thou", "mn": "minute", "C": "delta_degC",
    "degC": "delta_degC", "F": "delta_degF", "degF": "delta_degF", "rev": "turn", "tr": "turn",
    "r": "turn", "cf": "ft**3", "impgal": "imperial_gallon",
    "kcal": "kcal_it", "PS": "metric_horsepower", "ch": "metric_horsepower",
    "CV": "metric_horsepower", "mins": "minute", "Mcf": "1e3 ft**3", "MMcf": "1e6 ft**3",
    "MMBtu": "1e6 Btu",
}  # fmt: skip


def test_every_listed_unit_agrees_with_pint():
    for name, unit in _unit_table.UNITS.items():
        peer = _unit_table._pint().Quantity(f"1.0 * {IN_PINT.get(name, name)}").to_base_units()
        powers = dict(peer.unit_items())
        bases = ("kilogram", "meter", "second", "kelvin", "mole", "radian")
        assert unit.factor == pytest.approx(peer.magnitude, rel=1e-12), name
        assert unit.dimension == tuple(powers.get(base, 0) for base in bases), name


VETTED = {
    "m": {"yd": 0.9144, "mi": 1609.344, "micron": 1e-6, "microns": 1e-6},
    "m3": {"ml": 1e-6, "cl": 1e-5, "dl": 1e-4, "hl": 0.1, "cc": 1e-6},
    "kg": {"ug": 1e-9, "oz": 0.45359237 / 16, "lbs": 0.45359237, "tonne": 1e3, "tonnes": 1e3},
    "s": {"ms": 1e-3, "secs": 1, "hrs": 3600, "yr": 365.25 * 86400},
    "Pa": {"uPa": 1e-6, "daPa": 10, "ksi": 1000 * PSI, "at": 98066.5,
           "torr": 101325 / 760, "mtorr": 101.325 / 760, "mmHg": 133.322387, "inHg": 3386.38864,
           "cmH2O": 98.0665, "mH2O": 9806.65, "ftH2O": 2989.06692},
    "m/s": {"mph": 0.44704}, "1/s": {"Hz": 1, "kHz": 1e3}, "Pa s": {"cP": 1e-3},
    "m2/s": {"cSt": 1e-6}, "W": {"GW": 1e9}, "J": {"GWh": 3.6e12, "therm": 1.055056e8},
}  # fmt: skip


def test_every_symbol_left_to_pint_has_its_trade_meaning():
    assert {word for sizes in VETTED.values() for word in sizes} == set(_unit_table._VETTED.split())
    for target, sizes in VETTED.items():
        for word, size in sizes.items():
            assert u.convert(1, word, target) == pytest.approx(size, rel=1e-8), word


@given(st.from_regex(_unit_table._IN_FULL, fullmatch=True))
@settings(max_examples=150)
def test_pint_knows_every_name_in_full(word):
    assert _unit_table.find_unit(word).factor > 0


def test_a_plugin_can_use_a_compound_unit():
    transfer = Annotated[float, u.Quantity("W/(m2 K)", "a coefficient", "5 W/(m2 K)")]
    assert u.parse("10 kcal/(h m² °C)", transfer) == pytest.approx(11.63)


def test_a_file_sets_its_own_datum_and_reference():
    text = """format = 1
    site = { pressure = "0.9 bar(a)" }
    supply = [{ name = "s", node = "a", pressure = "7 bar" }]
    consumer = [{ name = "c", node = "a", flow = "3600 m3/h" }]
    """
    plant = ringmain.loads(text + 'units = { pressure = "gauge", flow = "FAD" }')
    assert plant.supplies[0].pressure == pytest.approx(7.9e5)
    assert plant.consumers[0].flow == pytest.approx(FAD)
    with pytest.raises(InputError, match=r"(?s)gauge or absolute.*no reference state"):
        ringmain.loads(text)


PIECES = [
    *_unit_table.UNITS, *"0123456789 .,()[]/^*-+e@²³°'", " at ", " FAD", "(g)", "a", "N", "S",
    "1e308", "megayears", "7 barg, ", "20 degC", "scfm", "acfm",
]  # fmt: skip


@given(
    st.sampled_from(list(READ)),
    st.sampled_from(["", "7 ", "-1,5", "1e-320 ", "1e308 ", "0"]),
    st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=8).map("".join),
)
@settings(max_examples=400)
def test_any_text_gives_a_value_or_our_own_message(kind, number, rest):
    try:
        assert math.isfinite(u.parse(number + rest, kind))
    except ValueError as error:
        assert str(error).startswith('"')


@given(st.integers(0, 10**9), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_grouped_number_reads_back(whole, cents, marks):
    text = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{cents:02} Pa"
    assert u.parse(text, u.PressureDrop) == float(f"{whole}.{cents:02}")


@pytest.mark.parametrize(
    ("reference", "density"),
    [
        ("scfm", air(14.5 * PSI, 293.15)), ("Nm3/h", air(101325, 273.15)), ("ANR", 1.185),
        ("Nm³/h", air(101325, 273.15)), ("Sm3/h", air(101325, 288.15)),
    ],
)  # fmt: skip
def test_a_file_names_the_state_of_its_bare_flows(reference, density):
    flows = [f'{{ name = "{n}", node = "a", flow = "{n}" }}' for n in ("1 m3/s", "1 m3/s FAD")]
    plant = ringmain.loads(
        f'format = 1\nunits.flow = "{reference}"\nconsumer = [{", ".join(flows)}]\n'
        'supply = [{ name = "s", node = "a", pressure = "7 barg" }]'
    )
    assert [each.flow for each in plant.consumers] == pytest.approx([density, FAD])


@pytest.mark.parametrize("reference", ["cfm", "m3/h", "acfm", "standard"])
def test_a_default_with_no_state_is_refused(reference):
    with pytest.raises(InputError, match=r'flow: must be "FAD"'):
        ringmain.loads(f'format = 1\nunits.flow = "{reference}"')


@pytest.mark.parametrize("text", ["[1:4:1]", "ISO 8573-1:2010 [1:4:1]", "Class 1.4.1"])
def test_purity_classes_as_the_standard_writes_them(text):
    plant = ringmain.loads(
        'format = 1\nsupply = [{ name = "s", node = "a", pressure = "7 barg" }]\n'
        f'consumer = [{{ name = "c", node = "a", flow = "1 kg/h", quality = "{text}" }}]'
    )
    assert Classes.parse(plant.consumers[0].quality) == (1, 4, 1)


def test_a_list_of_names_follows_the_readers_units():
    pipe = say("{names:metric_or_us}", names=("DN40", "1-1/2in"))
    names = listed([pipe, "{odd}", pipe])
    assert names == "DN40, {odd} and DN40"
    assert worded(names, Display("us")) == "1-1/2in, {odd} and 1-1/2in"
    assert (listed([]), listed(["a"])) == ("", "a")
