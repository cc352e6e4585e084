Attribute VB_Name = "Ribbon"
' Every button of the tab comes here, and its tag says which it is.
Option Explicit

Public Sub XlchromButton(control As Object)
    Dim alerts As Boolean, reason As String
    If Busy Then Exit Sub ' a dialog holds only its own window, so another window's buttons may still work
    alerts = Application.DisplayAlerts
    On Error GoTo Failed
    If control.Tag = "recalculate" And Not Application.ActiveWorkbook Is Nothing Then
        If Not Relink(Application.ActiveWorkbook) Then MsgBox UnlinkedText(), vbExclamation, "xlchrom"
        If Declined Then Exit Sub
    End If
    Forget
    Busy = True
    ' A button is one call, dialogs and all, and Excel would complain of waiting for it after a minute.
    Application.DisplayAlerts = False
    CallPython "press_button", Array(control.Tag, Application)
    Busy = False
    Application.DisplayAlerts = alerts
    Exit Sub
Failed:
    Busy = False
    ' The lines after the first are Python's traceback.
    reason = Split(Err.Description & vbLf, vbLf)(0)
    Application.DisplayAlerts = alerts
    MsgBox NoPythonText() & vbLf & vbLf & reason, vbCritical, "xlchrom"
End Sub
