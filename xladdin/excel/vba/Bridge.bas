Attribute VB_Name = "Bridge"
' A worksheet function's way to Python and back. wire.py is the other end.
Option Explicit
Option Private Module

Private Const STORE_NAME As String = "xlchrom_store"
Private Const PICTURE_PREFIX As String = "xlchrom_"
' 0 is a function whose answer is kept.
Private Const WITH_SIBLINGS As Long = 1, WITH_AUTHOR As Long = 2, CHANGING As Long = 3

' The workbook of the calling cell, which need not be the active one.
Private Function CallingBook() As Workbook
    If TypeName(Application.Caller) = "Range" Then
        Set CallingBook = Application.Caller.Worksheet.Parent
    Else
        Set CallingBook = Application.ActiveWorkbook
    End If
End Function

Public Function StoreCell(ByVal Book As Workbook) As Range
    Dim found As Range
    On Error Resume Next
    Set found = Book.Names(STORE_NAME).RefersToRange.Cells(1, 1)
    If found Is Nothing Then Set found = Book.Worksheets(STORE_NAME).Cells(1, 1)
    On Error GoTo 0
    If found Is Nothing Then Exit Function
    ' A sheet copied from another workbook brings a name that points back there.
    If found.Worksheet.Parent.Name = Book.Name Then Set StoreCell = found
End Function

' Null for a cell that Excel has not calculated yet: it is empty though it has a formula, and Excel will call again.
Public Function Plain(Argument As Variant) As Variant
    Dim values As Variant, r As Long, c As Long
    If Not IsObject(Argument) Then
        Plain = Argument
        Exit Function
    End If
    values = Argument.Value2
    Plain = values
    If Not IsArray(values) Then
        If IsEmpty(values) Then
            If Len(Argument.Formula) > 0 Then Plain = Null
        End If
    ElseIf IsNull(Argument.HasFormula) Or Argument.HasFormula Then
        For r = 1 To UBound(values, 1)
            For c = 1 To UBound(values, 2)
                If IsEmpty(values(r, c)) Then
                    If Argument.Cells(r, c).HasFormula Then
                        Plain = Null
                        Exit Function
                    End If
                End If
            Next c
        Next r
    End If
End Function

Private Function Untagged(ByVal Value As Variant) As Variant
    If VarType(Value) <> vbString Then
        Untagged = Value
    ElseIf Left$(Value, 1) = "e" Then
        Untagged = CVErr(CLng(Mid$(Value, 2)))
    Else
        Untagged = Mid$(Value, 2)
    End If
End Function

Private Function IsTable(Values As Variant) As Boolean
    On Error Resume Next
    IsTable = UBound(Values, 2) >= LBound(Values, 2)
End Function

Private Function AllUntagged(ByVal Values As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(Values) Then
        Values = Untagged(Values)
    ElseIf IsTable(Values) Then
        For r = LBound(Values, 1) To UBound(Values, 1)
            For c = LBound(Values, 2) To UBound(Values, 2)
                Values(r, c) = Untagged(Values(r, c))
            Next c
        Next r
    Else
        For c = LBound(Values) To UBound(Values)
            Values(c) = Untagged(Values(c))
        Next c
    End If
    AllUntagged = Values
End Function

Private Function IsAnsweredHere(ByVal Name As String, Arguments As Variant, ByRef Reply As Variant) As Boolean
    If Name = "ReadValue" Then IsAnsweredHere = IsPlainNumber(Arguments(1), Arguments(2), Reply)
    If Name = "Finding" Then IsAnsweredHere = IsFound(Arguments(1), Arguments(2), Reply)
    If Name = "FigureText" Then IsAnsweredHere = IsWorded(Reply, Arguments(1), Arguments(2), Arguments(3))
End Function

' Arguments(0) is left free for the word of who is calling. Manner is one of the constants above.
Public Function Answer(ByVal Name As String, ByVal Arguments As Variant, ByVal Manner As Long) As Variant
    Dim book As Workbook, store As Range, head As String, creator As String, reply As Variant
    Dim owner As String, key As String, i As Long
    On Error GoTo Failed
    For i = 1 To UBound(Arguments)
        If IsNull(Arguments(i)) Then
            Answer = CVErr(xlErrNA)
            Exit Function
        End If
    Next i
    If IsAnsweredHere(Name, Arguments, reply) Then
        Answer = reply
        Exit Function
    End If
    Set book = CallingBook()
    Set store = StoreCell(book)
    If Not store Is Nothing Then head = CStr(store.Value2)
    If Manner = WITH_AUTHOR Then creator = book.BuiltinDocumentProperties("Author").Value
    If Manner <= WITH_SIBLINGS Then key = KeyOf(Name, Arguments)
    owner = book.Name & "|" & head & "|"
    If Len(key) > 0 Then
        If Recalled(owner & key, reply) Then
            Answer = reply
            Exit Function
        End If
    End If
    Arguments(0) = Array(book.Name, head, creator)
    If Manner = WITH_SIBLINGS And Len(key) > 0 Then
        Arguments(0) = Array(book.Name, head, Name)
        Name = "with_siblings"
    End If
    reply = CallPython(Name, Arguments)
    If VarType(reply) = vbString Then
        If Left$(reply, 1) = "s" Then
            Forget
            CallPython "take_store", Array(book.Name, head, store.Offset(1, 0).Resize(CLng(Mid$(reply, 2)), 1).Value2)
            reply = CallPython(Name, Arguments)
        End If
    End If
    If Name = "with_siblings" Then
        For i = LBound(reply, 1) + 1 To UBound(reply, 1)
            Keep owner & reply(i, LBound(reply, 2)), Untagged(reply(i, UBound(reply, 2)))
        Next i
        reply = reply(LBound(reply, 1), UBound(reply, 2))
    End If
    reply = AllUntagged(reply)
    If Len(key) > 0 Then Keep owner & key, reply
    If Manner = CHANGING Then Forget
    Answer = reply
    Exit Function
Failed:
    Answer = CVErr(xlErrValue)
End Function

' Reply is a value alone, or (value, picture's file, width, height). With no file the old picture just goes.
Public Function Drawn(ByVal Reply As Variant, Position As Variant) As Variant
    Dim corner As Range, picture As Shape, title As String, i As Long
    On Error GoTo Failed
    If Not IsArray(Reply) Then
        Drawn = Reply
        Exit Function
    End If
    Set corner = Position.Cells(1, 1)
    title = PICTURE_PREFIX & corner.Address(False, False)
    If TypeName(Application.Caller) = "Range" Then title = PICTURE_PREFIX & Application.Caller.Address(False, False)
    ' By name if Position was changed, and by place if the formula was moved.
    For i = corner.Worksheet.Shapes.Count To 1 Step -1
        Set picture = corner.Worksheet.Shapes.Item(i)
        If Left$(picture.Name, Len(PICTURE_PREFIX)) = PICTURE_PREFIX Then
            If picture.Name = title Or Abs(picture.Left - corner.Left) + Abs(picture.Top - corner.Top) < 3 Then picture.Delete
        End If
    Next i
    If Len(Reply(1)) > 0 Then
        Set picture = corner.Worksheet.Shapes.AddPicture(Reply(1), msoFalse, msoTrue, corner.Left, corner.Top, Reply(2), Reply(3))
        picture.Name = title
        picture.Placement = xlMove
    End If
    Drawn = Reply(0)
    Exit Function
Failed:
    Forget ' the picture's file may be gone
    Drawn = CVErr(xlErrValue)
End Function

' The sources are ASCII, so Russian comes as four hexadecimal digits a letter.
Public Function FromHex(ByVal Digits As String) As String
    Dim i As Long, text As String
    For i = 1 To Len(Digits) Step 4
        text = text & ChrW(CLng("&H" & Mid$(Digits, i, 4)))
    Next i
    FromHex = text
End Function
