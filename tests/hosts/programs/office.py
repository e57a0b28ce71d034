"""Drives a real LibreOffice. It runs in the system's Python, which has the `uno` module."""

import contextlib
import os
import subprocess
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Office:
    def __init__(self, profile):
        pipe = f"pipe,name=xlrel{os.getpid()};urp;"
        self.process = subprocess.Popen(
            [
                "soffice",
                f"-env:UserInstallation={profile.as_uri()}",
                "--headless",
                "--norestore",
                f"--accept={pipe}",
            ],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext(
            "com.sun.star.bridge.UnoUrlResolver", local
        )
        for _ in range(600):
            with contextlib.suppress(NoConnectException):
                self.context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            time.sleep(0.1)
        self.desktop = self.service("com.sun.star.frame.Desktop")

    def service(self, name):
        return self.context.ServiceManager.createInstanceWithContext(name, self.context)

    def open(self, path):
        return self.desktop.loadComponentFromURL(
            path.as_uri(), "_blank", 0, properties(MacroExecutionMode=4)
        )

    def run(self, document, macro, *arguments, location="application"):
        url = f"vnd.sun.star.script:{macro}?language=Basic&location={location}"
        return document.getScriptProvider().getScript(url).invoke(arguments, (), ())[0]

    def save(self, document, path):
        document.storeToURL(path.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(Exception):
            for document in list(self.desktop.Components):
                document.close(True)
            self.desktop.terminate()
        self.process.wait(30)
