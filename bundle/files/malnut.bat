@echo off
rem The malnut command. For example: malnut run survey_report -p survey my_survey.xlsx
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto not_unzipped

rem Use nothing that belongs to another Python or Jupyter on this computer.
set "PYTHONHOME="
set "PYTHONPATH="
set "PYTHONSTARTUP="
set "PYTHONNOUSERSITE=1"
set "JUPYTER_PATH="
set "JUPYTER_CONFIG_PATH="
set "MPLBACKEND="
set "JUPYTER_CONFIG_DIR=%LOCALAPPDATA%\malnut\jupyter"
set "JUPYTER_DATA_DIR=%LOCALAPPDATA%\malnut\jupyter"
set "IPYTHONDIR=%LOCALAPPDATA%\malnut\ipython"
set "MPLCONFIGDIR=%LOCALAPPDATA%\malnut\matplotlib"
set "MALNUT_BOOK=%~dp0book"

if "%~1"=="" goto double_clicked
"%~dp0python\python.exe" -m malnut %*
exit /b %ERRORLEVEL%

:double_clicked
"%~dp0python\python.exe" -m malnut --help
echo.
echo This file is for typing commands. To use the form, double-click "Start malnut" instead.
pause
exit /b 2

:not_unzipped
echo malnut cannot start, because python\python.exe is not beside this file.
echo Right-click malnut-windows.zip, choose "Extract All", and use the new folder.
echo If you have done that, an antivirus program may have removed python.exe.
if "%~1"=="" pause
exit /b 1
