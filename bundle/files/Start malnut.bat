@echo off
rem Opens malnut's form in your browser.
setlocal DisableDelayedExpansion
title malnut
pushd "%~dp0"
if not exist ".\malnut.bat" goto not_unzipped

echo malnut is starting. The first time, this can take a minute or two.
echo Keep this window open while you work. Close it to stop malnut.
echo.
call ".\malnut.bat" app %*
if "%ERRORLEVEL%"=="0" exit /b 0

echo.
echo malnut has stopped, with exit code %ERRORLEVEL%. Any message above says why.
echo If there is none, this computer may not allow programs to run from this folder.
echo Try another folder, or show this window to the person who manages the computer.
pause
exit /b 1

:not_unzipped
echo malnut cannot start, because it is still inside the zip file.
echo Right-click malnut-windows.zip, choose "Extract All", and use the new folder.
pause
exit /b 1
