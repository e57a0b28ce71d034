Option Explicit
Option Private Module

' The way to Python. XlrelAct is a Sub, so that no cell can call it.

Private Const PAUSE_SECONDS As Long = 10
Private Const MAC_SECONDS As Long = 900

Private server As Object
Private failedAt As Date

Public Function XlrelText(ByVal english As String, ByVal french As String) As String
    Dim isFrench As Boolean
    On Error Resume Next
    #If Mac Then
        isFrench = Application.International(xlCountryCode) = 33
    #Else
        Dim languages As Object
        Set languages = Application.LanguageSettings
        isFrench = languages.LanguageID(2) Mod 1024 = 12
    #End If
    XlrelText = IIf(isFrench, french, english)
End Function

#If Mac Then

Public Function XlrelUdf(ByVal functionName As String, ByVal values As Variant) As Variant
    XlrelUdf = "#N/A"
End Function

Public Sub XlrelAct(ByVal action As String, ByVal folder As String, ByVal argument As String, ByRef reply As Variant)
    Dim home As String, text As String, digits As String, n As Long, handle As Integer, deadline As Date
    home = Environ("HOME")
    If action = "begin" Then argument = home
    text = action & vbLf & XlrelText("en", "fr") & vbLf & folder & vbLf & argument
    For n = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, n, 1))), 4)
    Next n
    If Dir(home & "/xlrel-reply.txt") <> "" Then Kill home & "/xlrel-reply.txt"
    handle = FreeFile
    Open home & "/xlrel-request.txt" For Output As #handle
    Print #handle, digits
    Close #handle
    RunPython "import xlrel.hosts.excel.buttons as buttons; buttons.act_on_mac()"
    deadline = DateAdd("s", IIf(action = "begin", 60, MAC_SECONDS), Now)
    Do While Dir(home & "/xlrel-reply.txt") = ""
        If Now > deadline Then Err.Raise 1001, "xlrel", "Python does not answer."
        DoEvents
    Loop
    Open home & "/xlrel-reply.txt" For Input As #handle
    Line Input #handle, digits
    Close #handle
    text = ""
    For n = 1 To Len(digits) Step 4
        text = text & ChrW(CLng("&H" & Mid$(digits, n, 4)))
    Next n
    reply = Split(text, vbLf)
End Sub

#Else

' If Python does not start, a thousand cells must not each wait for it.
Public Function XlrelUdf(ByVal functionName As String, ByVal values As Variant) As Variant
    XlrelUdf = "#N/A"
    If server Is Nothing And Now < DateAdd("s", PAUSE_SECONDS, failedAt) Then Exit Function
    XlrelUdf = Asked("xlrel.hosts.excel.udfs", functionName, values)
End Function

Public Sub XlrelAct(ByVal action As String, ByVal folder As String, ByVal argument As String, ByRef reply As Variant)
    Dim row As Variant, text As String
    For Each row In Asked("xlrel.hosts.excel.buttons", "act", Array(action, XlrelText("en", "fr"), folder, argument))
        text = text & vbLf & row
    Next row
    reply = Split(Mid$(text, 2), vbLf)
End Sub

' XLPy looks the server up at each use, so it is kept. If it has died, it is started again.
Private Function Asked(ByVal moduleName As String, ByVal functionName As String, ByVal values As Variant) As Variant
    If Not server Is Nothing Then
        On Error GoTo dead
        Asked = server.CallUDF(moduleName, functionName, values)
        Exit Function
    End If
again:
    On Error GoTo 0
    Set server = Nothing
    failedAt = Now
    Set server = XLPy()
    Asked = server.CallUDF(moduleName, functionName, values)
    Exit Function
dead:
    Resume again
End Function

#End If
