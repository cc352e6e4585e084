' Runs at LibreOffice's start on Linux. It is Basic, because it must decide whether Python may be loaded at all.
Sub Main
    On Error GoTo Done
    packages = GetDefaultContext().getValueByName("/singletons/com.sun.star.deployment.PackageInformationProvider")
    script = ConvertFromURL(packages.getPackageLocation("org.xlchrom") & "/python_loads.sh")
    answer = CreateUnoService("com.sun.star.io.TempFile")
    Shell("/bin/sh", 0, """" & script & """ """ & ConvertFromURL(answer.Uri) & """", True)
    If FileLen(answer.Uri) > 0 Then CreateUnoService("org.xlchrom.Start").execute(Array())
Done:
End Sub
