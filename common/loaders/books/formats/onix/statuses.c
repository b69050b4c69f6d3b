/* A product's status, as a code of list 64. The first that says something counts: the publisher's status, a market's, a
 * supplier's availability, and the notification. Of several markets or suppliers, the one with the most to offer
 * counts. */
#include "loaders/books/formats/onix/tables.h"

#define MARKET(codes) "MarketPublishingDetail|MarketRepresentation/MarketPublishingStatus[.=" codes "]"
#define SUPPLY(codes) "SupplyDetail/ProductAvailability[.=" codes "]"
#define OLD_SUPPLY(codes) "SupplyDetail/AvailabilityCode[.=" codes "]" /* list 54, of ONIX 2.1 */

// clang-format off
const MapRow onix_status_rows[] = {
    {MAP_STATUS, "PublishingStatus[.=12]", "15"},
    {MAP_STATUS, "PublishingStatus[.=01,02,03,04,05,06,07,08,10,11,13,15,16,17,18]"},

    {MAP_STATUS, MARKET("04,14"), "04"},
    {MAP_STATUS, MARKET("13,18")},
    {MAP_STATUS, MARKET("02")},
    {MAP_STATUS, MARKET("01,03,05,06,07,08,10,11,15,16,17")},

    {MAP_STATUS, SUPPLY("20,21,22,23,30,31,32,33"), "04"},
    {MAP_STATUS, SUPPLY("45"),                      "13"},
    {MAP_STATUS, SUPPLY("50"),                      "18"},
    {MAP_STATUS, SUPPLY("10,11,12"),                "02"},
    {MAP_STATUS, SUPPLY("09"),                      "03"},
    {MAP_STATUS, SUPPLY("34"),                      "16"},
    {MAP_STATUS, SUPPLY("49"),                      "15"},
    {MAP_STATUS, SUPPLY("46"),                      "11"},
    {MAP_STATUS, SUPPLY("01"),                      "01"},
    {MAP_STATUS, SUPPLY("47"),                      "10"},
    {MAP_STATUS, SUPPLY("51"),                      "07"},
    {MAP_STATUS, SUPPLY("40,41,42,48,52"),          "08"},

    {MAP_STATUS, OLD_SUPPLY("IP,MD,AD,TO,RP,RU,TP,TU,UR,WR"), "04"},
    {MAP_STATUS, OLD_SUPPLY("NP,NY"),                         "02"},
    {MAP_STATUS, OLD_SUPPLY("PP"),                            "03"},
    {MAP_STATUS, OLD_SUPPLY("WS"),                            "11"},
    {MAP_STATUS, OLD_SUPPLY("AB"),                            "01"},
    {MAP_STATUS, OLD_SUPPLY("RM"),                            "10"},
    {MAP_STATUS, OLD_SUPPLY("OI"),                            "06"},
    {MAP_STATUS, OLD_SUPPLY("OP"),                            "07"},
    {MAP_STATUS, OLD_SUPPLY("OF,OR"),                         "08"},

    {MAP_STATUS, ".[NotificationType=01,02]", "02"},
    {MAP_STATUS, ".[PublishingStatus=09]",    "09"},
    {MAP_CONFIRMATION, "NotificationType[.=03]"},
    {MAP_END},
};
// clang-format on
