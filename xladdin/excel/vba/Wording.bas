Attribute VB_Name = "Wording"
' FigureText and Finding keep no state, so they make no trip. pyfuncs/functions/wording.py must give the same.
' Each says whether it could answer; a call with odd arguments is left to Python.
Option Explicit
Option Private Module

Private Const MOST_DIGITS As Long = 15, EXACT_DIGITS As Long = 10, USUAL_DIGITS As Long = 3

Public Function IsFound(Findings As Variant, Key As Variant, ByRef Reply As Variant) As Boolean
    Dim bar As String, first As Long
    bar = ChrW(166)
    If IsError(Findings) Then
        Reply = Findings
    ElseIf VarType(Findings) <> vbString Or VarType(Key) <> vbString Then
        Exit Function
    ElseIf Left$(Findings, 1) <> bar Or Right$(Findings, 1) <> bar Then
        Exit Function
    Else
        Reply = ""
        first = InStr(1, Findings, bar & Key & "=", vbBinaryCompare)
        If first > 0 Then
            first = first + Len(Key) + 2
            Reply = Mid$(Findings, first, InStr(first, Findings, bar, vbBinaryCompare) - first)
        End If
    End If
    IsFound = True
End Function

Public Function IsWorded(ByRef Reply As Variant, Value As Variant, Optional Limit As Variant, Optional Digits As Variant) As Boolean
    Dim least As Long, bound As Double
    least = USUAL_DIGITS
    If PartOf(Digits) <> "o" Then
        If Not (PartOf(Digits) Like "n#" Or PartOf(Digits) Like "n1[0-5]") Then Exit Function
        least = Digits
    End If
    If Not PartOf(Limit) Like "[oetnf]*" Then Exit Function
    If PartOf(Limit) Like "[nf]*" Then bound = Limit
    If VarType(Value) = vbString Then
        Reply = Value
    ElseIf PartOf(Value) Like "[nf]*" Then
        Reply = Words(CDbl(Value), bound, least)
    Else
        Exit Function
    End If
    IsWorded = True
End Function

' The size of Value is Whole * 10 ^ (Power - 14), with Whole rounded half up to so many digits.
Private Sub Rounded(ByVal Value As Double, ByVal Digits As Long, ByRef Whole As Double, ByRef Power As Long)
    Dim parts As Variant, text As String, unit As Double
    parts = Split(Trim$(Str$(Abs(Value))) & "E0", "E") ' Str$ gives 15 digits, with a point in any locale
    Power = Val(parts(1)) + InStr(parts(0) & ".", ".") - 2
    text = Replace(parts(0), ".", "")
    Do While Left$(text, 1) = "0" And Value <> 0
        text = Mid$(text, 2)
        Power = Power - 1
    Loop
    Whole = Val(Left$(text & String$(MOST_DIGITS, "0"), MOST_DIGITS))
    unit = 10 ^ (MOST_DIGITS - Digits)
    Whole = Int((Whole + Int(unit / 2)) / unit) * unit
    If Whole >= 1E+15 Then
        Whole = Whole / 10
        Power = Power + 1
    End If
End Sub

Private Function Side(ByVal Value As Double, ByVal Limit As Double, ByVal Digits As Long) As Long
    Dim whole As Double, power As Long, limitWhole As Double, limitPower As Long
    Rounded Value, Digits, whole, power
    Rounded Limit, MOST_DIGITS, limitWhole, limitPower
    Side = Sgn(power - limitPower)
    If Side = 0 Then Side = Sgn(whole - limitWhole)
End Function

Private Function DigitsFor(ByVal Value As Double, ByVal Limit As Double, ByVal Least As Long) As Long
    Dim digits As Long
    digits = Least
    If Limit > 0 And Value <> 0 Then
        Do While Side(Value, Limit, digits) <> Side(Value, Limit, MOST_DIGITS)
            digits = digits + 1
        Loop
    End If
    DigitsFor = digits
End Function

Private Function Words(ByVal Value As Double, ByVal Limit As Double, ByVal Least As Long) As String
    Dim digits As Long, whole As Double, power As Long, shown As Long, text As String, tail As String, places As Long
    digits = DigitsFor(Value, Limit, IIf(Least = 0, EXACT_DIGITS, Least))
    Rounded Value, MOST_DIGITS, whole, power
    If digits <= power And power <= 5 Then digits = DigitsFor(Value, Limit, power + 1)
    Rounded Value, digits, whole, power
    If power < -3 Or power > 5 Then tail = ChrW(183) & "10" & Raised(power) Else shown = power
    If digits > shown + 1 Then places = digits - 1 - shown
    text = Right$(String$(MOST_DIGITS, "0") & Trim$(Str$(whole)), MOST_DIGITS) & "0000"
    If shown < 0 Then text = String$(-shown, "0") & text
    If shown < 0 Then shown = 0
    text = Left$(text, shown + 1) & "," & Mid$(text, shown + 2, places)
    Do While Least = 0 And Right$(text, 1) = "0"
        text = Left$(text, Len(text) - 1)
    Loop
    If Right$(text, 1) = "," Then text = Left$(text, Len(text) - 1)
    Words = IIf(Value < 0, "-", "") & text & tail
End Function

Private Function Raised(ByVal Power As Long) As String
    Dim i As Long, signs As String, text As String
    signs = FromHex("207b207000b900b200b3207420752076207720782079")
    For i = 1 To Len(CStr(Power))
        text = text & Mid$(signs, InStr("-0123456789", Mid$(CStr(Power), i, 1)), 1)
    Next i
    Raised = text
End Function
