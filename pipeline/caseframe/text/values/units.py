"""The currencies and the units of measure that values are recognised by."""

_CODES = (
    "USD EUR GBP JPY CHF CAD AUD NZD CNY HKD SGD INR KRW SEK NOK DKK PLN CZK HUF RUB BRL MXN ZAR "
    "AED SAR ILS NGN KES THB IDR MYR TWD"
)
_SIGNS = {
    "$": "USD", "US$": "USD", "U.S.$": "USD", "£": "GBP", "€": "EUR", "¥": "JPY", "₹": "INR",
    "₩": "KRW", "₽": "RUB", "₺": "TRY", "₪": "ILS", "₦": "NGN", "A$": "AUD", "AU$": "AUD",
    "C$": "CAD", "CA$": "CAD", "NZ$": "NZD", "HK$": "HKD", "S$": "SGD", "R$": "BRL", "NT$": "TWD",
    "RMB": "CNY",
}  # fmt: skip
CURRENCY_PREFIXES = _SIGNS | {code: code for code in _CODES.split()}
"""As written before or after the number, with their ISO 4217 codes."""

CURRENCY_NAMES = {
    "dollar": "USD", "buck": "USD", "us dollar": "USD", "u.s.dollar": "USD", "euro": "EUR",
    "canadian dollar": "CAD", "australian dollar": "AUD", "new zealand dollar": "NZD",
    "hong kong dollar": "HKD", "singapore dollar": "SGD", "pound sterling": "GBP",
    "pounds sterling": "GBP", "british pound": "GBP", "quid": "GBP", "yen": "JPY", "yuan": "CNY",
    "swiss franc": "CHF", "indian rupee": "INR", "rouble": "RUB", "ruble": "RUB", "rand": "ZAR",
    "mexican peso": "MXN", "zloty": "PLN", "shekel": "ILS", "baht": "THB", "naira": "NGN",
    "rupee": None, "peso": None, "franc": None, "dinar": None, "kroner": None, "kronor": None,
}  # fmt: skip
"""In the singular. None stands for a name that several currencies share."""

HUNDREDTHS = {"cent": "USD", "¢": "USD", "euro cent": "EUR", "pence": "GBP", "penny": "GBP"}
PERCENT_NAMES = frozenset({"%", "％", "percent", "per cent", "per-cent", "pct"})

# Each row is a unit's symbol, then its other spellings in the singular. Letter case is ignored,
# but for symbols of one letter and those that differ from another only by case.
_UNITS = """
nm, nanometre; µm, μm, um, micron, micrometre; mm, millimetre; cm, centimetre; m, metre;
km, kilometre; in, inch, inches, in., ″; ft, foot, feet; yd, yard; mi, mile; nmi, nautical mile;
ha, hectare; acre; mL, millilitre, cc; cL, centilitre; µL, μl, ul, microlitre; L, l, litre, ltr;
dL, decilitre; gal, gallon; pint; quart; fl oz, fluid ounce, fl.oz; bbl; tsp, teaspoon;
tbsp, tablespoon; ng, nanogram; µg, μg, ug, mcg, microgram; mg, milligram; g, gram, gramme;
kg, kilogram, kilogramme, kilo; t, tonne, metric ton; ton; lb, pound; oz, ounce;
ns, nanosecond; µs, μs, microsecond; ms, millisecond; s, sec, second; min, minute; h, hr, hour;
day; week, wk; month; year, yr; decade; century, centuries;
°C, ºC, ℃, C, degC, deg C, degree C, degrees C, degree Celsius, degrees Celsius, Celsius,
degrees centigrade; °F, ºF, ℉, F, degF, deg F, degree F, degrees F, degree Fahrenheit,
degrees Fahrenheit, Fahrenheit; K, kelvin; °, degree, deg; rad, radian;
Pa, pascal; hPa; kPa, kilopascal; MPa, megapascal; GPa; bar, barg; mbar, millibar; psi, psig;
atm; mmHg, mm Hg; N, newton; kN, kilonewton; N·m, Nm, N-m, N.m, newton metre, newton-metre;
ft·lb, ft-lb, ft lb, lb-ft, foot-pound; J, joule; kJ, kilojoule; MJ; cal, calorie;
kcal, kilocalorie; Wh; kWh, kilowatt-hour, kilowatt hour; MWh, megawatt-hour, megawatt hour; GWh;
BTU; mW, milliwatt; W, watt; kW, kilowatt; MW, megawatt; GW, gigawatt; hp, horsepower; kVA;
mV, millivolt; V, volt, VAC, VDC; kV, kilovolt; mA, milliamp; A, amp, ampere; mAh; Ah;
Ω, ohm; kΩ, kohm, kilohm; MΩ, megohm, megaohm; µF, μF, uF; Hz, hertz; kHz, kilohertz;
MHz, megahertz; GHz, gigahertz; rpm; dB, decibel; dBA; lx, lux; lm, lumen; ppm; ppb; IU; s², s2;
mol; mmol; mM; µM, μM; nM; km/h, kph, kmh; mi/h, mph; kn, knot; gal/min, gpm; L/min, lpm;
ft³/min, cfm; mi/gal, mpg; bit; byte; kB, kilobyte; MB, megabyte; GB, gigabyte; TB, terabyte;
Mb, megabit; Gb, gigabit; kbit/s, kbps; Mbit/s, Mbps; Gbit/s, Gbps; px, pixel;
percentage point; basis point
"""
_SHORT_PLURALS = ("hrs", "yrs", "wks", "lbs", "kgs", "kms", "cms", "mls", "yds", "ozs")
_LENGTHS = ("mm", "cm", "m", "km", "in", "ft", "yd", "mi")
_POWERS = {"²": ("2", "square ", "sq ", "sq."), "³": ("3", "cubic ", "cu ", "cu.")}


def _spellings() -> dict[str, str]:
    units = {}
    for row in _UNITS.split(";"):
        names = [name.strip() for name in row.split(",")]
        names += [name.replace("metre", "meter").replace("litre", "liter") for name in names]
        units.update(dict.fromkeys(names, names[0]))
    for name, symbol in list(units.items()):
        if symbol in _LENGTHS:
            for power, (digit, *words) in _POWERS.items():
                names = [name + power, name + digit, *(word + name for word in words)]
                units.update(dict.fromkeys(names, symbol + power))
    return units


def _caseless(units: dict[str, str]) -> dict[str, str]:
    folded: dict[str, str] = {}
    for name, symbol in units.items():
        if len(name) > 1:
            folded.setdefault(name.lower(), symbol)
    for name in ("mw", "ma", "pa", "ah", "mω"):  # milli or mega, or else a word
        del folded[name]
    return folded


_EXACT = _spellings()
_CASELESS = _caseless(_EXACT)


def unit_symbol(name: str) -> str | None:
    """The symbol of a unit, or of one unit per another, however it is spelled."""
    lower = name.lower()
    if symbol := _EXACT.get(name) or _CASELESS.get(lower):
        return symbol
    may_be_plural = len(lower) > 3 or lower in _SHORT_PLURALS  # "has" is not hectares
    if may_be_plural and lower.endswith("s") and (symbol := _CASELESS.get(lower[:-1])):
        return symbol
    above, per, below = name.replace(" per ", "/").replace(" PER ", "/").partition("/")
    if per and (top := unit_symbol(above)) and (bottom := unit_symbol(below)):
        return f"{top}/{bottom}"
    return None
