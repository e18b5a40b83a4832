# script-version: 2.0
"""Saves each channel at each step, as catalyst/CHANNEL_NNNNNN.pvtu."""

from paraview import catalyst, simple

from filapol_host import channels, output_folder

options = catalyst.Options()
options.ExtractsOutputDirectory = str(output_folder()).replace("{", "{{").replace("}", "}}")

for name in channels():
    extractor = simple.CreateExtractor("VTU", simple.TrivialProducer(registrationName=name))
    extractor.Writer.FileName = name + "_{timestep:06d}.pvtu"
