Attribute VB_Name = "Overview"
' What commands need to know of a workbook, gathered here because each call from Python crosses processes.
' overview.py reads the texts. No sheet's title may hold "/" or ":", so these part the items and their fields.
' Nothing here changes the workbook or reads UsedRange, so the user's Undo is kept.
Option Explicit
Option Private Module

Public Function XlchromNames(Book As Object) As String
    Dim one As Object, text As String
    On Error Resume Next
    For Each one In Book.Names
        text = text & "/" & one.Name & ":" & PlaceOf(one, Book)
    Next one
    XlchromNames = text
End Function

' Empty for a name that is broken, or stands for a formula, several blocks or another workbook's cells.
Private Function PlaceOf(Defined As Object, Book As Object) As String
    Dim found As Range
    On Error GoTo NoBlock
    Set found = Defined.RefersToRange
    If found.Areas.Count > 1 Or found.Worksheet.Parent.Name <> Book.Name Then Exit Function
    PlaceOf = found.Worksheet.Name & ":" & found.Row & ":" & found.Column & ":" & found.Rows.Count & ":" & found.Columns.Count
NoBlock:
End Function

Public Function XlchromSheets(Book As Object) As String
    Dim sheet As Object, text As String
    For Each sheet In Book.Worksheets
        text = text & "/" & sheet.Name & ":" & CLng(sheet.Visible = xlSheetVisible) & ":" & CLng(sheet.ProtectContents)
        text = text & ":" & PictureRows(sheet) & ":" & PrintedCells(sheet)
    Next sheet
    XlchromSheets = text
End Function

' A cell's list and a note are shapes too, and a list's corner cells raise an error. Neither is printed with the page.
Private Function PictureRows(Sheet As Object) As String
    Dim picture As Object, text As String
    On Error Resume Next
    For Each picture In Sheet.Shapes
        If picture.Type <> msoFormControl And picture.Type <> msoComment Then text = text & " " & picture.BottomRightCell.Row
    Next picture
    PictureRows = text
End Function

' On a PC with no printer PageSetup may refuse.
Private Function PrintedCells(Sheet As Object) As String
    On Error Resume Next
    PrintedCells = Sheet.PageSetup.PrintArea
End Function

' In hundredths of a point. A hidden row has none.
Public Function XlchromRowHeights(Sheet As Object, ByVal First As Long, ByVal Last As Long) As String
    Dim r As Long, text As String
    For r = First To Last
        If Sheet.Rows(r).Hidden Then text = text & "/0" Else text = text & "/" & CLng(100 * Sheet.Rows(r).RowHeight)
    Next r
    XlchromRowHeights = text
End Function
