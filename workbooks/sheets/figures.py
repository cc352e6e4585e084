"""Numbers as a page prints them. No number format can write 1,68·10⁻¹², so such a figure is a formula's text."""

_RAISED = '"⁰¹²³⁴⁵⁶⁷⁸⁹"'
DIGITS = 3


def digits(value: str, limit: str) -> str:
    """Three, or as many as keep the value on its own side of the limit."""
    rounded = f"ROUND({value},{DIGITS - 1}-INT(LOG10(ABS({value}))))"
    gap = f"ABS({value})/{limit}-1"
    is_same = f"SIGN(ROUND(ABS({rounded})/{limit}-1,13))=SIGN(ROUND({gap},14))"
    return f"IFERROR(IF({is_same},{DIGITS},MIN(15,INT(2-LOG10(2*ABS({gap}))))),{DIGITS})"


def power(value: str, count: str) -> str:
    """The power of ten of the value once it is rounded to so many digits."""
    return f"IFERROR(INT(LOG10(ABS({value})/(1-0.5/10^{count}))),0)"


def words(value: str, count: str, exponent: str, sign: str = "", is_trimmed: bool = False) -> str:
    """One that `is_trimmed`, as a limit is, has no zeros at its end. What is no number stays as it is."""
    size = f"ABS({exponent})"
    raised = (
        f'IF({exponent}<0,"⁻","")&IF({size}>9,MID({_RAISED},INT({size}/10)+1,1),"")&MID({_RAISED},MOD({size},10)+1,1)'
    )
    if is_trimmed:
        mantissa, plain = f"ROUND({value}/10^{exponent},{count}-1)", f'ROUND({value},{count}-1-{exponent})&""'
    else:
        mantissa = f"FIXED({value}/10^{exponent},{count}-1,TRUE)"
        plain = f"FIXED({value},MAX(0,{count}-1-{exponent}),TRUE)"
    text = f'SUBSTITUTE(IF(ABS({exponent}-1)>4,{mantissa}&"·10"&{raised},{plain}),".",",")'
    prefix = f'"{sign} "&' * bool(sign)
    return f"IF(ISNUMBER({value}),{prefix}{text},{value})"


def changes_side(value: str, limit: str, places: int) -> str:
    """Whether so many decimal places would put the value on its limit, or across it."""
    return f"IF(COUNT({value},{limit})=2,SIGN(ROUND(ABS({value}),{places})-{limit})<>SIGN(ABS({value})-{limit}),FALSE)"
