Attribute VB_Name = "Fields"
' Python's calls reach Excel in the user's locale, and VBA's in English. So Python has formulas entered here.
Option Explicit
Option Private Module

Public Sub XlchromEnter(cell As Object, formula As String, numberFormat As String)
    If numberFormat <> "" Then
        cell.NumberFormat = numberFormat
    ElseIf cell.NumberFormat = "@" Then
        cell.NumberFormat = "General"
    End If
    cell.Formula = formula
End Sub
