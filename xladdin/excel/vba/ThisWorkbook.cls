Option Explicit

Private WithEvents App As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set App = Application
    For Each book In Application.Workbooks
        RelinkLater book.Name
    Next book
    Describe
    If Not Application.ActiveWorkbook Is Nothing Then RelinkIfWaiting Application.ActiveWorkbook
End Sub

' Excel may refuse MacroOptions for a hidden workbook, which an add-in is.
Private Sub Describe()
    On Error Resume Next
    DescribeFunctions
    If Err.Number <> 0 Then
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        DescribeFunctions
        ThisWorkbook.IsAddin = True
        Application.ScreenUpdating = True
    End If
    ThisWorkbook.Saved = True
End Sub

Private Sub App_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    Forget
    RelinkLater Wb.Name
    If ServerStarted Then CallPython "forget_book", Array(Wb.Name)
End Sub

Private Sub App_WorkbookActivate(ByVal Wb As Workbook)
    On Error Resume Next
    RelinkIfWaiting Wb
End Sub

Private Sub App_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    On Error Resume Next
    If Not Busy And Left$(CStr(Application.StatusBar), 8) = "xlchrom:" Then Application.StatusBar = False
End Sub

Private Sub App_WorkbookBeforeSave(ByVal Wb As Workbook, ByVal SaveAsUI As Boolean, Cancel As Boolean)
    On Error Resume Next
    If ServerStarted Then CallPython "before_save", Array(Wb.Name, Application)
End Sub
