Option Explicit
Option Private Module

' Makes the calls of a workbook from elsewhere reach this add-in. A workbook with none is untouched.

Public Sub XlrelMend(ByVal book As Workbook)
    Dim sheet As Worksheet, known As Variant, isLinked As Boolean, mode As Long
    On Error Resume Next
    Relink book, isLinked
    #If Mac Then
        ' The functions do not work there: entering a call again would lose its stored value.
        Exit Sub
    #End If
    known = XlrelNames()
    mode = 0
    For Each sheet In book.Worksheets
        If Not sheet.ProtectContents Then MendSheet sheet, known, isLinked, mode
    Next sheet
    If mode <> 0 Then Application.Calculation = mode
End Sub

Private Sub Relink(ByVal book As Workbook, ByRef isLinked As Boolean)
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If "/" & Replace(LCase$(link), "\", "/") Like "*/xlrel.xlam" Then
            isLinked = True
            If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        End If
    Next link
End Sub

' With no link to the add-in, no call is bound, whatever value its cell has stored.
Private Sub MendSheet(ByVal sheet As Worksheet, ByVal known As Variant, ByVal isLinked As Boolean, ByRef mode As Long)
    Dim area As Range, formulas As Variant, r As Long, c As Long
    ' This raises an error on a sheet with no formula, which ends the procedure.
    For Each area In sheet.UsedRange.SpecialCells(xlCellTypeFormulas).Areas
        formulas = area.Formula
        If IsArray(formulas) Then
            For r = 1 To UBound(formulas, 1)
                For c = 1 To UBound(formulas, 2)
                    If CallsUs(formulas(r, c), known) Then Enter area.Cells(r, c), isLinked, mode
                Next c
            Next r
        ElseIf CallsUs(formulas, known) Then
            Enter area, isLinked, mode
        End If
    Next area
End Sub

Private Function CallsUs(ByVal formula As String, ByVal known As Variant) As Boolean
    Dim opening As Variant
    If InStr(formula, "_") = 0 Then Exit Function
    formula = UCase$(formula)
    For Each opening In known
        If InStr(formula, opening) > 0 Then CallsUs = True
    Next opening
End Function

Private Sub Enter(ByVal cell As Object, ByVal isLinked As Boolean, ByRef mode As Long)
    Dim isUnbound As Boolean
    On Error Resume Next
    isUnbound = Not isLinked Or InStr(cell.Formula, "_xludf.") > 0
    If IsError(cell.Value) Then isUnbound = isUnbound Or cell.Value = CVErr(xlErrName)
    If Not isUnbound Then Exit Sub
    If mode = 0 Then
        mode = Application.Calculation
        Application.Calculation = xlCalculationManual
    End If
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = Replace(cell.FormulaArray, "_xludf.", "")
        Exit Sub
    End If
    Err.Clear
    cell.Formula2 = Replace(cell.Formula2, "_xludf.", "")
    ' Excel 2019 and earlier have no Formula2.
    If Err.Number <> 0 Then cell.Formula = Replace(cell.Formula, "_xludf.", "")
End Sub
