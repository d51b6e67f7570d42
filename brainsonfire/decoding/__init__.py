"""Filters, features, classifiers, the detector, training and the model file."""
