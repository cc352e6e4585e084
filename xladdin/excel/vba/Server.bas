Attribute VB_Name = "Server"
' Starts our Python through xlwings' DLL. The builder fills in each @@NAME@@.
'
' Nothing here is looked up: not in a workbook, a file beside it, the current folder or the
' environment. Every path is absolute, no shell is involved, and -I keeps Python from importing
' from the current folder. xlwings' own VBA module is left out because it does all of these.
Option Explicit
Option Private Module

#If Win64 Then
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "@@DLL64@@" (ByRef Result As Variant, ByVal Config As String, ByVal Mode As Long) As Long
#Else
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "@@DLL32@@" (ByRef Result As Variant, ByVal Config As String, ByVal Mode As Long) As Long
#End If

Public Const XLCHROM_VERSION As String = "@@VERSION@@"
Public Const XLCHROM_PYTHON As String = "@@PYTHON@@"
Private Const UDF_MODULE As String = "xladdin.excel.udfs"

Public ServerStarted As Boolean, Busy As Boolean
Private FailedAt As Double
Private Failure As String

Public Function ServerCommand() As String
    ServerCommand = """" & XLCHROM_PYTHON & """ -I -c ""import xladdin.excel.server as s; s.serve('$(CLSID)')"""
End Function

' No workbook is passed to xlwings, so it never looks in one for embedded code.
Public Function CallPython(ByVal Name As String, ByVal Arguments As Variant) As Variant
    Dim python As Variant
    ' A broken installation must not be tried again by each of a thousand cells.
    If Len(Failure) > 0 And Abs(Timer - FailedAt) < 20 Then Err.Raise 1000, "xlchrom", Failure
    If XLPyDLLActivateAuto(python, ServerCommand(), 1) <> 0 Then
        Failure = "xlwings: " & python
        FailedAt = Timer
        Err.Raise 1000, "xlchrom", Failure
    End If
    ServerStarted = True
    CallPython = python.CallUDF(UDF_MODULE, Name, Arguments)
End Function
