' No Option Explicit: ThisComponent exists in LibreOffice alone, and must compile in Excel.
'@pyvba-ignore-file: option-explicit-missing

' The buttons of a template. They only call the xlrel add-in, or xlrel's macros in LibreOffice.

Public Sub ComputeButton()
    Press "XlrelCompute"
End Sub

Public Sub CheckButton()
    Press "XlrelCheck"
End Sub

Private Sub Press(ByVal macro As String)
    If HasAddin() Then
        Application.Run "xlrel.xlam!" & macro
    ElseIf Not RanInLibreOffice(macro) Then
        MsgBox "This button needs the xlrel add-in. Run ""xlrel install"" in a terminal, and restart Excel. " & _
            "For LibreOffice: ""xlrel install --host libreoffice""." & vbLf & vbLf & _
            "Ce bouton a besoin du complément xlrel. Lancez « xlrel install » dans un terminal, " & _
            "puis relancez Excel.", vbInformation, "xlrel"
    End If
End Sub

Private Function HasAddin() As Boolean
    On Error Resume Next
    HasAddin = Len(Workbooks("xlrel.xlam").Name) > 0
End Function

Private Function RanInLibreOffice(ByVal macro As String) As Boolean
    Dim script As Object
    On Error GoTo absent
    Set script = ThisComponent.getScriptProvider().getScript( _
        "vnd.sun.star.script:Standard.xlrel." & macro & "?language=Basic&location=application")
    script.invoke Array(), Array(), Array()
    RanInLibreOffice = True
absent:
End Function
