"""Other equations for a model's rows: reading one as typed, fitting it unaided, ranking several."""
