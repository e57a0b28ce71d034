Option Explicit
Option Private Module

' What every wrapper does: cells to plain values, the call, and text back to real error values.

Private Const WHOLE_COLUMN As Long = 100000
' COM's code for an omitted argument, which xlwings passes on without converting it.
Private Const OMITTED As Long = -2147352572

Public Function XlrelCall(ByVal functionName As String, ByVal values As Variant) As Variant
    Dim result As Variant
    On Error GoTo unavailable
    result = XlrelUdf(functionName, values)
    On Error GoTo 0
    If IsArray(result) Then
        XlrelCall = WithErrors(result)
    Else
        XlrelCall = AsCell(result)
    End If
    Exit Function
unavailable:
    XlrelCall = CVErr(xlErrNA)
End Function

' Values cross to Python in one step, where a Range would be asked for its every property.
Public Function XlrelCells(Optional ByVal argument As Variant) As Variant
    Dim area As Range, lastRow As Long
    XlrelCells = OMITTED
    If IsMissing(argument) Then Exit Function
    If Not IsObject(argument) Then
        XlrelCells = argument
        Exit Function
    End If
    Set area = argument
    If area.Areas.Count > 1 Then
        XlrelCells = CVErr(xlErrValue)
        Exit Function
    End If
    If area.Rows.Count > WHOLE_COLUMN Then
        lastRow = area.Worksheet.UsedRange.Row + area.Worksheet.UsedRange.Rows.Count
        If lastRow > area.Row And lastRow - area.Row < area.Rows.Count Then
            Set area = area.Resize(lastRow - area.Row)
        End If
    End If
    XlrelCells = WithFormats(area)
End Function

' 70 % and 1:30 are stored as 0.7 and 0.0625: only their format says what was typed.
Private Function WithFormats(ByVal area As Range) As Variant
    Dim values As Variant, code As Variant, r As Long, c As Long
    values = area.Value2
    If Not IsArray(values) Then
        WithFormats = Marked(values, area.NumberFormat)
        Exit Function
    End If
    For c = 1 To UBound(values, 2)
        code = area.Columns(c).NumberFormat
        For r = 1 To UBound(values, 1)
            If VarType(values(r, c)) = vbDouble Then
                If IsNull(code) Then
                    values(r, c) = Marked(values(r, c), area.Cells(r, c).NumberFormat)
                Else
                    values(r, c) = Marked(values(r, c), code)
                End If
            End If
        Next r
    Next c
    WithFormats = values
End Function

Private Function Marked(ByVal value As Variant, ByVal code As String) As Variant
    Marked = value
    If VarType(value) = vbDouble And code Like "*[%dyhs]*" Then
        Marked = ChrW(1) & code & ChrW(1) & Str$(value)
    End If
End Function

Private Function WithErrors(ByVal result As Variant) As Variant
    Dim r As Long, c As Long, isTable As Boolean
    On Error Resume Next
    isTable = UBound(result, 2) >= 0
    On Error GoTo 0
    For r = LBound(result, 1) To UBound(result, 1)
        If isTable Then
            For c = LBound(result, 2) To UBound(result, 2)
                result(r, c) = AsCell(result(r, c))
            Next c
        Else
            result(r) = AsCell(result(r))
        End If
    Next r
    WithErrors = result
End Function

Private Function AsCell(ByVal value As Variant) As Variant
    AsCell = value
    If VarType(value) <> vbString Then Exit Function
    Select Case value
        Case "#VALUE!": AsCell = CVErr(xlErrValue)
        Case "#NUM!": AsCell = CVErr(xlErrNum)
        Case "#N/A": AsCell = CVErr(xlErrNA)
        Case "#DIV/0!": AsCell = CVErr(xlErrDiv0)
        Case "#REF!": AsCell = CVErr(xlErrRef)
        Case "#NAME?": AsCell = CVErr(xlErrName)
        Case "#NULL!": AsCell = CVErr(xlErrNull)
    End Select
End Function
