Option Explicit
Option Private Module

' Brings result sheets into the open workbook. All are copied in before any old one is touched.

Private Const OURS As Long = 2001
Private Const FIRST_SHEET As Long = 3

Public Sub XlrelBring(ByVal book As Workbook, ByVal reply As Variant)
    Dim results As Workbook, staged As New Collection, sheet As Variant
    Dim n As Long, number As Long, description As String
    CheckUnprotected book, reply
    On Error GoTo undo
    Set results = Workbooks.Open(reply(2))
    For n = FIRST_SHEET To UBound(reply)
        If Way(reply(n)) <> "drop" Then staged.Add CopiedIn(results.Worksheets(Named(reply(n))), book)
    Next n
    results.Close False
    Set results = Nothing
    For n = FIRST_SHEET To UBound(reply)
        If Way(reply(n)) = "refill" Then Refill book.Worksheets(Named(reply(n))), staged(n - FIRST_SHEET + 1)
    Next n
    On Error GoTo 0
    For n = FIRST_SHEET To UBound(reply)
        Select Case Way(reply(n))
            Case "swap": Swap book, Named(reply(n)), staged(n - FIRST_SHEET + 1)
            Case "refill": staged(n - FIRST_SHEET + 1).Delete
            Case "drop": Remove book.Worksheets(Named(reply(n)))
        End Select
    Next n
    book.Activate
    Set sheet = book.Worksheets(Named(reply(FIRST_SHEET)))
    If sheet.Visible = xlSheetVisible Then sheet.Activate
    Exit Sub
undo:
    number = Err.Number
    description = Err.Description
    Resume undoing
undoing:
    On Error Resume Next
    If Not results Is Nothing Then results.Close False
    For Each sheet In staged
        sheet.Delete
    Next sheet
    On Error GoTo 0
    Err.Raise number, "xlrel", description
End Sub

Private Function Way(ByVal line As String) As String
    Way = Split(line, vbTab)(0)
End Function

Private Function Named(ByVal line As String) As String
    Named = Split(line, vbTab)(1)
End Function

Private Sub CheckUnprotected(ByVal book As Workbook, ByVal reply As Variant)
    Dim n As Long, locked As Boolean
    locked = book.ProtectStructure
    For n = FIRST_SHEET To UBound(reply)
        If Way(reply(n)) = "refill" Then locked = locked Or book.Worksheets(Named(reply(n))).ProtectContents
    Next n
    If locked Then
        Err.Raise OURS, "xlrel", XlrelText("The workbook or an xlrel sheet is protected. Unprotect it.", _
            "Le classeur ou une feuille xlrel est protégé. Ôtez la protection.")
    End If
End Sub

' The copy goes after the last visible sheet: after a hidden one, Excel puts it elsewhere.
Private Function CopiedIn(ByVal source As Worksheet, ByVal book As Workbook) As Worksheet
    Dim last As Long
    last = book.Sheets.Count
    Do While book.Sheets(last).Visible <> xlSheetVisible
        last = last - 1
    Loop
    source.Copy After:=book.Sheets(last)
    Set CopiedIn = book.Sheets(last + 1)
End Function

Private Sub Swap(ByVal book As Workbook, ByVal sheetName As String, ByVal fresh As Worksheet)
    Dim old As Worksheet
    If fresh.Name = sheetName Then Exit Sub
    Set old = book.Worksheets(sheetName)
    fresh.Move Before:=old
    Remove old
    fresh.Name = sheetName
End Sub

Private Sub Remove(ByVal sheet As Worksheet)
    sheet.Visible = xlSheetVisible
    sheet.Delete
End Sub

Private Sub Refill(ByVal old As Worksheet, ByVal fresh As Worksheet)
    Dim n As Long, series As Object
    For n = old.Shapes.Count To 1 Step -1
        old.Shapes(n).Delete
    Next n
    old.AutoFilterMode = False
    old.Cells.Clear
    fresh.UsedRange.EntireRow.Copy old.Range("A1")
    For n = 1 To fresh.UsedRange.Columns.Count
        old.Columns(n).ColumnWidth = fresh.Columns(n).ColumnWidth
    Next n
    For n = 1 To old.Shapes.Count
        If old.Shapes(n).HasChart Then
            For Each series In old.Shapes(n).Chart.SeriesCollection
                series.Formula = Replace(series.Formula, "'" & fresh.Name & "'!", "'" & old.Name & "'!")
            Next series
        End If
    Next n
End Sub
