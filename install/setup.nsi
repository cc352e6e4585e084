; xlchrom-setup.exe. bundle.py defines BUNDLE, VERSION and OUTPUT. windows.py does the installing, and keeps the old
; installation until the new one works; this adds the window, the shortcuts and the entry among installed programs.
Target amd64-unicode
SetCompress auto
RequestExecutionLevel user
Name "xlchrom"
OutFile "${OUTPUT}"
ShowInstDetails show
ShowUninstDetails show

!include MUI2.nsh
!include LogicLib.nsh
!include WinVer.nsh
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\xlchrom"
!define LOG "$TEMP\xlchrom-setup.log"
!define SHORTCUTS "$SMPROGRAMS\xlchrom"
!define MUI_WELCOMEPAGE_TEXT "Будет установлена надстройка для поверки хроматографов: в Excel и в LibreOffice, \
    если они есть. Права администратора и интернет не нужны.$\r$\n$\r$\nЗакройте Excel и LibreOffice и нажмите «Установить»."
!define MUI_FINISHPAGE_TEXT "Откройте Excel или LibreOffice Calc и выберите «Поверка → Самопроверка». \
    Руководство поверителя есть в меню «Пуск»."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE Russian

!macro FAIL TEXT
    MessageBox MB_ICONSTOP "${TEXT}" /SD IDOK
    SetErrorLevel 1
    Abort
!macroend

; Runs windows.py and shows what it said. $0 gets its exit code, and $3 its last two lines.
!macro RUN COMMAND
    Delete "${LOG}"
    nsExec::Exec '${COMMAND} --log "${LOG}"'
    Pop $0
    StrCpy $3 ""
    StrCpy $6 ""
    ClearErrors
    FileOpen $4 "${LOG}" r
    ${DoUntil} ${Errors}
        FileReadUTF16LE $4 $5
        ${IfNot} ${Errors}
            StrCpy $5 $5 -2
            DetailPrint $5
            StrCpy $3 "$6$\r$\n$5"
            StrCpy $6 $5
        ${Else}
            ${Break}
        ${EndIf}
    ${Loop}
    FileClose $4
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
        !insertmacro FAIL "Нужна 64-разрядная Windows 10 или новее."
    ${EndIf}
FunctionEnd

Section
    InitPluginsDir
    SetDetailsPrint textonly
    SetOutPath "$PLUGINSDIR\xlchrom"
    File /r "${BUNDLE}/*"
    SetDetailsPrint both
    StrCpy $1 '"$PLUGINSDIR\xlchrom\python\python.exe" "$PLUGINSDIR\xlchrom\windows.py"'
    StrCpy $2 "--keep-unichrom"
    MessageBox MB_YESNO|MB_ICONQUESTION "Отключить надстройку Unichrom.xla, если она есть? У функций одинаковые имена. \
        Её файл останется." /SD IDNO IDNO +2
    StrCpy $2 "--drop-unichrom"
    nsExec::ExecToStack '$1 root'
    Pop $0
    Pop $INSTDIR
    ${If} $0 == 0
        DetailPrint "Идёт установка. Это займёт несколько минут."
        !insertmacro RUN '$1 install $2'
    ${EndIf}
    SetOutPath "$PROFILE"
    ${If} $0 != 0
        !insertmacro FAIL "xlchrom не установлен. Прежняя версия, если она была, работает как раньше.$\r$\n$\r$\n$3"
    ${EndIf}
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateDirectory "${SHORTCUTS}"
    StrCpy $1 '-I "$INSTDIR\windows.py"'
    CreateShortcut "${SHORTCUTS}\Руководство поверителя.lnk" "$INSTDIR\guide\ru\guide.html"
    CreateShortcut "${SHORTCUTS}\Проверка установки xlchrom.lnk" "$INSTDIR\python.exe" '$1 doctor --pause --root "$INSTDIR"'
    CreateShortcut "${SHORTCUTS}\Командная строка xlchrom.lnk" "$INSTDIR\python.exe" '$1 console --root "$INSTDIR"'
    WriteRegStr HKCU "${ENTRY}" DisplayName "xlchrom: поверка хроматографов"
    WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" Shortcuts "${SHORTCUTS}"
    WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${ENTRY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" NoModify 1
    WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

Section Uninstall
    SetOutPath "$PROFILE"
    ${If} ${FileExists} "$INSTDIR\xlchrom-environment.txt"
        ${If} ${FileExists} "$INSTDIR\python.exe"
            !insertmacro RUN '"$INSTDIR\python.exe" -I "$INSTDIR\windows.py" unregister --root "$INSTDIR"'
            ${If} $0 != 0
                !insertmacro FAIL "Надстройка не удалена. Закройте Excel и LibreOffice и повторите.$\r$\n$\r$\n$3"
            ${EndIf}
        ${EndIf}
        SetDetailsPrint textonly
        RMDir /r "$INSTDIR"
    ${EndIf}
    Delete "${SHORTCUTS}\*.lnk"
    RMDir "${SHORTCUTS}"
    DeleteRegKey HKCU "${ENTRY}"
SectionEnd
