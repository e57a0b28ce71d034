Option Explicit

' The ribbon's actions. Each works on a copy, in a folder that Python makes and removes.

Private Const OURS As Long = 2001

Public Sub XlrelCompute()
    Perform "compute", ""
End Sub

Public Sub XlrelCheck()
    Perform "check", ""
End Sub

Public Sub XlrelNew(ByVal template As String)
    Perform "new", template
End Sub

Public Sub XlrelHelp()
    Perform "help", ""
End Sub

Public Sub XlrelImport()
    Dim chosen As Variant
    #If Mac Then
        chosen = Application.GetOpenFilename()
    #Else
        chosen = Application.GetOpenFilename(XlrelText("Bill of materials", "Nomenclature") & _
            ",*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.xlsb;*.ods")
    #End If
    If VarType(chosen) = vbString Then Perform "import", chosen
End Sub

Public Sub XlrelExplain()
    Perform "explain", ""
End Sub

Private Sub Perform(ByVal action As String, ByVal argument As String)
    Dim book As Workbook, reply As Variant, folder As String, problem As String, summary As String
    Dim alerts As Boolean, events As Boolean
    alerts = Application.DisplayAlerts
    events = Application.EnableEvents
    On Error GoTo failed
    Application.DisplayAlerts = False
    Application.ScreenUpdating = False
    Application.StatusBar = XlrelText("xlrel is working...", "xlrel travaille...")
    Ask "begin", "", "", reply
    folder = reply(2)
    Set book = ActiveWorkbook
    If action = "compute" Or action = "check" Or action = "explain" Then SaveCopy book, folder
    If action = "explain" Then
        argument = "'" & Replace(ActiveCell.Worksheet.Name, "'", "''") & "'!" & ActiveCell.Address(False, False)
    End If
    Ask action, folder, argument, reply
    If action = "compute" Or action = "check" Then
        Application.EnableEvents = False
        XlrelBring book, reply
        summary = reply(1)
    Else
        XlrelMend Workbooks.Add(reply(2))
        ActiveWorkbook.Saved = action = "help" Or action = "explain"
    End If
finish:
    On Error Resume Next
    If folder <> "" Then XlrelAct "end", folder, "", reply
    Application.EnableEvents = events
    Application.DisplayAlerts = alerts
    Application.ScreenUpdating = True
    Application.StatusBar = IIf(summary = "", False, summary)
    If problem <> "" Then MsgBox problem, vbExclamation, "xlrel"
    Exit Sub
failed:
    problem = Err.Description
    If Err.Number <> OURS Then
        problem = problem & vbLf & vbLf & XlrelText("Run ""xlrel doctor"" in a terminal.", _
            "Lancez « xlrel doctor » dans un terminal.")
    End If
    Resume finish
End Sub

Private Sub Ask(ByVal action As String, ByVal folder As String, ByVal argument As String, ByRef reply As Variant)
    XlrelAct action, folder, argument, reply
    If reply(0) <> "ok" Then Err.Raise OURS, "xlrel", reply(1)
End Sub

Private Sub SaveCopy(ByVal book As Workbook, ByVal folder As String)
    Dim suffix As String
    If book Is Nothing Then
        Err.Raise OURS, "xlrel", XlrelText("Open a workbook, and enable editing.", _
            "Ouvrez un classeur, et activez la modification.")
    End If
    If book.FileFormat = 51 Then suffix = ".xlsx"
    If book.FileFormat = 52 Then suffix = ".xlsm"
    If suffix = "" Then
        Err.Raise OURS, "xlrel", XlrelText("Save this workbook as .xlsx or .xlsm, or use Import BOM.", _
            "Enregistrez ce classeur en .xlsx ou .xlsm, ou importez-le comme nomenclature.")
    End If
    book.SaveCopyAs folder & Application.PathSeparator & "copy-of-workbook" & suffix
End Sub
