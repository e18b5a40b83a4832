# script-version: 2.0
"""Offers the channels to a ParaView window on this machine, after Catalyst > Connect.

FILAPOL_LIVE_PORT names another port than 22222.
"""

import os

from paraview import catalyst, simple

from filapol_host import channels

options = catalyst.Options()
options.EnableCatalystLive = 1
options.CatalystLiveURL = f"localhost:{int(os.environ.get('FILAPOL_LIVE_PORT', 22222))}"

for name in channels():
    simple.TrivialProducer(registrationName=name)
