"""The synapses, and the weight norms that show neurons dropping out."""
