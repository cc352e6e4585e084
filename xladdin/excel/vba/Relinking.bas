Attribute VB_Name = "Relinking"
' Binds a workbook's formulas to this add-in, whatever they were bound to when it was saved.
Option Explicit
Option Private Module

Private Refused As Long, Waiting As String
Public Declined As Boolean

' Leaving Protected View, a workbook opens before the object model will answer. So it waits until it is activated.
Public Sub RelinkLater(ByVal Name As String)
    Waiting = Waiting & "/" & Name & "/"
End Sub

Public Sub RelinkIfWaiting(ByVal Book As Workbook)
    Dim mark As String
    mark = "/" & Book.Name & "/"
    If InStr(Waiting, mark) = 0 Then Exit Sub
    Waiting = Replace(Waiting, mark, "")
    If Not Relink(Book) Then Waiting = Waiting & mark
End Sub

' False if Excel refused, and it has to be tried again.
Public Function Relink(ByVal Book As Workbook) As Boolean
    Dim wasSaved As Boolean, mode As Variant, sheet As Worksheet
    On Error GoTo Failed
    Declined = False
    Relink = True
    If Book.IsAddin Then Exit Function
    wasSaved = Book.Saved
    Declined = Not ChangeLinks(Book)
    If Declined Then Exit Function
    Refused = 0
    For Each sheet In Book.Worksheets
        EnterAgain sheet, mode
    Next sheet
    If Not IsEmpty(mode) Then Application.Calculation = mode
    Book.Saved = wasSaved
    If Refused > 0 Then MsgBox Book.Name & ": " & ProtectedText(), vbExclamation, "xlchrom"
    Exit Function
Failed:
    Relink = False
    Restore mode
End Function

Private Sub Restore(ByVal Mode As Variant)
    On Error Resume Next
    If Not IsEmpty(Mode) Then Application.Calculation = Mode
End Sub

' False when the user wants an old report left as it is.
Private Function ChangeLinks(ByVal Book As Workbook) As Boolean
    Dim links As Variant, link As Variant, fileName As String
    ChangeLinks = True
    links = Book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        fileName = LCase$(Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1))
        If (fileName = "unichrom.xla" Or fileName = "unichrom.xlam") And StoreCell(Book) Is Nothing Then
            ChangeLinks = (MsgBox(Book.Name & ": " & RelinkText(), vbYesNo + vbQuestion, "xlchrom") <> vbNo)
            If Not ChangeLinks Then Exit Function
        End If
        If fileName = "unichrom.xla" Or fileName = "unichrom.xlam" Or fileName = "xlchrom.xlam" Then
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then Book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Function

' Excel may not bind a bare function name on opening, and behind IFERROR that shows no #NAME?.
' So every formula with a function of ours is entered again. Mode keeps the way of calculation
' to go back to, once there has been such a formula.
Private Sub EnterAgain(ByVal Sheet As Worksheet, ByRef Mode As Variant)
    Dim found As Range, block As Range, texts As Variant, text As String, r As Long, c As Long
    On Error Resume Next
    Set found = Sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If found Is Nothing Then Exit Sub
    For Each block In found.Areas
        texts = block.Formula
        For r = 1 To block.Rows.Count
            For c = 1 To block.Columns.Count
                If IsArray(texts) Then text = texts(r, c) Else text = texts
                If CallsOurs(text) Then
                    If IsEmpty(Mode) Then
                        Mode = Application.Calculation
                        Application.Calculation = xlCalculationManual
                    End If
                    EnterCell block.Cells(r, c)
                End If
            Next c
        Next r
    Next block
End Sub

Private Function CallsOurs(ByVal Formula As String) As Boolean
    Static known As Variant
    Dim one As Variant
    If IsEmpty(known) Then known = Split(FUNCTION_NAMES, " ")
    Formula = UCase$(Formula)
    For Each one In known
        If InStr(Formula, one & "(") > 0 Then CallsOurs = True
    Next one
End Function

' Cell is an Object because Excel before 365 has no Formula2. There, Formula does the same.
Private Sub EnterCell(ByVal Cell As Object)
    If Cell.Worksheet.ProtectContents And Cell.Locked Then
        If IsUnbound(Cell) Then Refused = Refused + 1
        Exit Sub
    End If
    On Error Resume Next
    If Cell.HasArray Then
        Cell.CurrentArray.FormulaArray = Replace(Cell.FormulaArray, "_xludf.", "", 1, -1, vbTextCompare)
    Else
        Cell.Formula2 = Replace(Cell.Formula2, "_xludf.", "", 1, -1, vbTextCompare)
        If Err.Number <> 0 Then Cell.Formula = Replace(Cell.Formula, "_xludf.", "", 1, -1, vbTextCompare)
    End If
End Sub

' A bound call shows as a bare name, with no add-in's file before it.
Private Function IsUnbound(ByVal Cell As Object) As Boolean
    Dim text As String
    text = LCase$(Cell.Formula)
    IsUnbound = InStr(text, "_xludf.") > 0 Or InStr(text, "unichrom.xla") > 0 Or InStr(text, "xlchrom.xlam") > 0
    If IsError(Cell.Value2) Then
        If Cell.Value2 = CVErr(xlErrName) Then IsUnbound = True
    End If
End Function
