Attribute VB_Name = "Memory"
' Answers that Python has given, so that a call which was made before makes no trip.
' Each is kept under its workbook and the digest of that workbook's store. prefetch.py writes the same keys.
Option Explicit
Option Private Module

Private Const MOST As Long = 100000
Private Kept As Collection

Public Sub Forget()
    Set Kept = Nothing
End Sub

' A Collection compares its keys loosely, so the exact key is kept beside the answer.
Public Sub Keep(ByVal Key As String, ByVal Reply As Variant)
    If Kept Is Nothing Then Set Kept = New Collection
    If Kept.Count >= MOST Then Set Kept = New Collection
    On Error Resume Next
    Kept.Add Array(Key, Reply), Key
End Sub

Public Function Recalled(ByVal Key As String, ByRef Reply As Variant) As Boolean
    Dim found As Variant
    On Error GoTo Absent
    found = Kept.Item(Key)
    Recalled = (StrComp(found(0), Key, vbBinaryCompare) = 0)
    If Recalled Then Reply = found(1)
Absent:
End Function

' A call as a text. It is empty for one that cannot be kept: with an error value, or with a large range.
Public Function KeyOf(ByVal Name As String, Arguments As Variant) As String
    Dim i As Long, part As String
    KeyOf = Name
    For i = 1 To UBound(Arguments)
        part = PartOf(Arguments(i))
        If Len(part) = 0 Then
            KeyOf = ""
            Exit Function
        End If
        KeyOf = KeyOf & "|" & part
    Next i
End Function

Public Function PartOf(Optional Value As Variant) As String
    Dim one As Variant, part As String, text As String
    If IsMissing(Value) Then
        PartOf = "o"
    ElseIf IsArray(Value) Then
        text = "a" & UBound(Value, 1) - LBound(Value, 1)
        For Each one In Value
            part = PartOf(one)
            If Len(part) = 0 Or Len(text) > 8000 Then Exit Function
            text = text & "," & part
        Next one
        PartOf = text
    ElseIf IsError(Value) Then
        PartOf = ""
    ElseIf IsEmpty(Value) Then
        PartOf = "e"
    ElseIf VarType(Value) = vbString Then
        PartOf = "t" & Len(Value) & ":" & Value
    ElseIf VarType(Value) = vbBoolean Then
        PartOf = "b" & CLng(Value)
    ElseIf Value = Int(Value) And Abs(Value) < 1000000000# Then
        PartOf = "n" & CLng(Value)
    Else
        ' Str$ gives 15 digits, and the second part is what those lack.
        PartOf = "f" & Str$(Value) & Str$(Value - Val(Str$(Value)))
    End If
End Function

' ReadValue of a plain number such as 0,5 or 5e-12, bare or in the wanted unit, needs no Python. All else is left to it.
Public Function IsPlainNumber(Text As Variant, Unit As Variant, ByRef Number As Variant) As Boolean
    Dim body As String, parts As Variant, digits As String, power As String
    If VarType(Text) <> vbString Or VarType(Unit) <> vbString Then Exit Function
    body = Trim$(Text)
    If Unit = ":" Then
        If body Like "1:[1-9]*" And Not LCase$(body) Like "*e*" Then body = Mid$(body, 3)
    ElseIf Unit = "%" And Right$(body, 1) = "%" Then
        body = Trim$(Left$(body, Len(body) - 1))
    ElseIf Len(Unit) > 0 And Not Unit Like "#*" And Right$(body, Len(Unit) + 1) = " " & Unit Then
        body = Trim$(Left$(body, Len(body) - Len(Unit)))
    End If
    body = LCase$(body)
    If Len(body) = 0 Or Len(body) > 15 Or InStr(body, ",000") > 1 And Left$(body, 1) <> "0" Then Exit Function
    body = Replace(body, ",", ".")
    parts = Split(body, "e")
    If UBound(parts) > 1 Or Not parts(0) Like "#*" Then Exit Function
    digits = Replace(parts(0), ".", "", 1, 1)
    If digits Like "*[!0-9]*" Then Exit Function
    If UBound(parts) = 1 Then
        power = parts(1)
        If Not (power Like "#" Or power Like "##" Or power Like "[-+]#" Or power Like "[-+]##") Then Exit Function
    End If
    Number = Val(body)
    IsPlainNumber = True
End Function
