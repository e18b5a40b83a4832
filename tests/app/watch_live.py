"""Plays the ParaView window for a command that runs the live pipeline, and prints what arrives."""

import json
import os
import socket
import subprocess
import sys

from paraview import live, servermanager

with socket.socket() as probe:
    probe.bind(("localhost", 0))
    port = probe.getsockname()[1]

link = live.ConnectToCatalyst("localhost", port)
run = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL,
                       env={**os.environ, "FILAPOL_LIVE_PORT": str(port)})
extracts = []
peaks = []


def on_connection(*_):
    extracts.append(live.ExtractCatalystData(link, "membrane"))


def on_update(*_):
    for extract in extracts:
        data = extract.GetClientSideObject().GetOutputDataObject(0)
        if data is not None and data.GetNumberOfElements(0) > 0:
            peaks.append(data.GetPointData().GetArray("density").GetRange()[1])


link.AddObserver("ConnectionCreatedEvent", on_connection)
link.AddObserver("UpdateEvent", on_update)
network = servermanager.vtkProcessModule.GetProcessModule().GetNetworkAccessManager()
while run.poll() is None:
    network.ProcessEvents(20)
print(json.dumps({"status": run.returncode, "peaks": peaks}), flush=True)
os._exit(0)
