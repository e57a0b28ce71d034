Option Explicit

Private WithEvents Host As Application
Private described As Boolean

Private Sub Workbook_Open()
    Dim book As Workbook
    Set Host = Application
    For Each book In Application.Workbooks
        XlrelMend book
    Next book
    DescribeOnce
End Sub

Private Sub Host_WorkbookOpen(ByVal Wb As Workbook)
    If Not Wb.IsAddin Then XlrelMend Wb
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

' Excel refuses MacroOptions until a workbook is on screen, so this is tried until it works.
Private Sub DescribeOnce()
    If described Then Exit Sub
    On Error GoTo later
    XlrelDescribe
    described = True
later:
    ThisWorkbook.Saved = True
End Sub
