"""Guide trees and progressive alignment."""
