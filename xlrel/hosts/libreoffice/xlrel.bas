' Written by xlrel install. Changes are lost at the next installation.
Option Explicit

Private Const BRIDGE = "vnd.sun.star.script:xlrel_bridge.py$"
Private Const NO_PYTHON = "#N/A xlrel doctor --host libreoffice"
Private caller As Object

Sub XlrelCompute()
    XlrelPerform "compute"
End Sub

Sub XlrelCheck()
    XlrelPerform "check"
End Sub

Private Sub XlrelPerform(action As String)
    Dim problem As String
    problem = NO_PYTHON
    On Error Resume Next
    problem = XlrelScript("perform").invoke(Array(action, ThisComponent), Array(), Array())
    On Error GoTo 0
    If problem <> "" Then MsgBox problem, 48, "xlrel"
End Sub

Private Function XlrelScript(procedure As String) As Object
    Dim factory As Object
    factory = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory")
    XlrelScript = factory.createScriptProvider("").getScript(BRIDGE & procedure & "?language=Python&location=user")
End Function

Private Sub XlrelAdd(values, value)
    ReDim Preserve values(UBound(values) + 1)
    values(UBound(values)) = value
End Sub

Private Function XlrelCall(functionName As String, values)
    Dim result, r As Long, c As Long
    On Error GoTo failed
    If IsNull(caller) Then caller = XlrelScript("call")
    result = caller.invoke(Array(functionName, values), Array(), Array())
    If Not IsArray(result) Then
        XlrelCall = result
        Exit Function
    End If
    Dim table(UBound(result), UBound(result(0)))
    For r = 0 To UBound(result)
        For c = 0 To UBound(result(0))
            table(r, c) = result(r)(c)
        Next c
    Next r
    XlrelCall = table
    Exit Function
failed:
    XlrelCall = NO_PYTHON
End Function
