"""How axial mixing lowers the number of transfer units (NTU) that a column appears to have.

Phase x gives up or takes up the solute, and the transfer units are counted on it. The *true* NTU
comes from the mass-transfer coefficient; the *apparent* NTU is what the end concentrations give
if both phases are taken to be in piston flow. Péclet numbers are those of the whole column,
u·h/D, and the extraction factor is m·Fx/Fy.

`exact` solves the diffusion model, `approximate` holds the reports' shortcuts, and `piston`
converts between a separation and its apparent NTU.
"""
