"""What a lake holds now, by the stock model. Every page that gives a current biomass takes it from here."""

from carpdesk.lakes.forecast.lake import LakeForecast, Range, lake_forecast

__all__ = ["LakeForecast", "Range", "lake_forecast"]
