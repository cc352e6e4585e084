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
        nsExec::ExecToLog '$1 install $2'
        Pop $0
    ${EndIf}
    SetOutPath "$PROFILE"
    ${If} $0 != 0
        !insertmacro FAIL "xlchrom не установлен; причина указана в окне. Прежняя версия, если она была, работает как раньше."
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
            System::Call 'kernel32::SetEnvironmentVariable(t "XLCHROM_LANG", t "ru")'
            nsExec::ExecToLog '"$INSTDIR\python.exe" -I -m xladdin uninstall any'
            Pop $0
            ${If} $0 != 0
                !insertmacro FAIL "Надстройка не удалена. Закройте Excel и LibreOffice и повторите."
            ${EndIf}
        ${EndIf}
        SetDetailsPrint textonly
        RMDir /r "$INSTDIR"
    ${EndIf}
    Delete "${SHORTCUTS}\*.lnk"
    RMDir "${SHORTCUTS}"
    DeleteRegKey HKCU "${ENTRY}"
SectionEnd
