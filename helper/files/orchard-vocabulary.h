// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/**
 * @file
 * What the words in people's tables mean. The readers hold no such rules of their own, so a new
 * spelling is added here or to KnownColumns(). Each list is separated by commas.
 */

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::orchard
{

/** What a column of a table holds. */
enum class Quantity
{
    TEXT,
    NUMBER,
    METERS,
    LATITUDE,
    LONGITUDE,
    DB,
    DBM,
    DEGREES,
    SHARE
};

/**
 * The factor that turns a unit, as Fold() gives it, into the quantity's own.
 *
 * It is 0 for a unit that cannot be converted, and nothing for a word that is no known unit.
 */
std::optional<double> UnitFactor(Quantity quantity, const std::string& unit);

/** A number as somebody wrote it. */
struct WrittenNumber
{
    double value = 0;
    char decimalMark = 0; //!< A point, a comma, or 0 if it has none
    char groupMark = 0;   //!< What sets its thousands apart, if anything does
    /** As in 1,234, the mark could set thousands apart; `value` takes it as a decimal mark. */
    bool ambiguous = false;
    bool hasUnit = false; //!< It came with a unit, which `value` is converted from
};

/** Reads "-71.5", "−71,5 dBm", "1 234,5" or "33.1° S". Nothing unless it is a finite number. */
std::optional<WrittenNumber> ParseNumber(std::string_view text, Quantity quantity);

/** Whether a cell is empty, a dash, or a word such as "NaN" or "timeout". */
bool MeansNoReading(std::string_view cell);

/** The longest side of a field, in meters. */
constexpr double MAX_EXTENT = 50000;

/** A column that a reader looks for. */
struct Column
{
    std::string name;       //!< In the manual and in messages
    std::string synonyms{}; //!< Further titles, as Fold() gives them
    Quantity quantity = Quantity::TEXT;
    double min = -1e9; //!< The range of a number
    double max = 1e9;
    /** If no title names the column, one that holds such a word will do. */
    std::string words{};
    bool ranked = false;  //!< Whether the earlier synonym wins where a header has two
    std::string advice{}; //!< Added to the message about a number out of range
};

/** The columns of nodes, links, samples and outlines. */
const std::vector<Column>& KnownColumns();
const Column& KnownColumn(std::string_view name);

/** A quantity that changes every result, so that an unread column which may hold it is named. */
struct VitalQuantity
{
    std::string_view column;      //!< The name of its KnownColumn(), if it can be read
    std::string_view description; //!< For a message
    std::string_view words;       //!< A title that holds one looks like it
    std::string_view titles;      //!< And so do these
    std::string_view meaning;     //!< What the column must hold, or else what leaving it out costs
    std::string_view sources{};   //!< If set, it matters only in a table that lacks all of these
};

constexpr VitalQuantity VITAL_QUANTITIES[] = {
    {"tx_power",
     "a transmit power",
     "power,pwr,txpwr,pow,txp,ptx,pt,pout,pa,eirp,erp,mw,txdbm,txlevel,leistung,puissance,potenc,"
     "potenza",
     "tx,tp,pdbm",
     "the power sent in dBm"},
    {"height",
     "a height",
     "height,elev,alt,altitud,agl,z,h,hgt,ht,mast,pole,aboveground,hoehe,hauteur,altura,altezza",
     "antennam",
     "the antenna's height above the ground in meters"},
    {"pdr",
     "a measure of lost frames",
     "pdr,prr,psr,fer,plr,etx,deliver,success,reliab,lost,drop,missed,acked,packetloss,lossrate,"
     "errorrate",
     "loss,sent",
     "the share of the frames that arrived",
     "pdr,per,sent,received,lost"},
    {"",
     "a node's gain or offset",
     "gain,dbi,rssioffset,rssoffset,rxoffset,offsetdb,cableloss",
     "",
     "All nodes count as alike, so a difference is taken for distance: 6 dB make a link seem 30 to "
     "50% shorter. To avoid that, correct the readings of the log for it."}};

/** A unit, and the factor to the quantity's own: 0 if there is none. */
struct Unit
{
    Quantity quantity;
    double factor;
    std::string_view words;
};

constexpr Unit KNOWN_UNITS[] = {
    {Quantity::METERS, 1, "m,meter,meters,metre,metres,utm"},
    {Quantity::METERS, 0.001, "mm,millimeters,millimetres"},
    {Quantity::METERS, 0.01, "cm,centimeters,centimetres"},
    {Quantity::METERS, 1000, "km,kilometers,kilometres"},
    {Quantity::METERS, 0.3048, "ft,feet,foot,usft,ftus"},
    {Quantity::METERS,
     0,
     "in,inch,inches,yd,yards,mi,miles,dm,px,pixels,deg,degrees,steps,paces,rows,trees,hops"},
    {Quantity::LATITUDE, 1, "deg,degrees,dd,decimaldegrees,wgs84,n,degn"},
    {Quantity::LONGITUDE, 1, "deg,degrees,dd,decimaldegrees,wgs84,e,dege"},
    {Quantity::LATITUDE, 0, "s,south"},
    {Quantity::LONGITUDE, 0, "w,west"},
    {Quantity::DEGREES, 1, "d,deg,degrees"},
    {Quantity::SHARE, 0.01, "percent,pct"},
    {Quantity::DB, 1, "db"},
    {Quantity::DB, 0, "percent,pct"},
    {Quantity::DBM, 1, "dbm,db"},
    {Quantity::DBM, 0, "mw,w,uw,watts,milliwatts,dbw,raw,register,reg,code,byte,percent,pct"}};

namespace words
{
/** These may stand round a column's name, and leave its meaning as it is. */
constexpr std::string_view NEUTRAL =
    "mean,avg,average,median,measured,true,actual,surveyed,value,of,the,in,to,no,nr,num,number,id,"
    "name,short,mac,address,addr,node,sensor,mote,device,station,link,antenna,ant,mast,pole,mount,"
    "mounting,installation,above,ground,agl,coord,coordinate,pos,position,location,local,wgs,84,"
    "decimal";
/** A title with one of these holds a statistic of the quantity, or that of something else. */
constexpr std::string_view NOT_PLAIN =
    "std,stdev,stddev,sd,dev,deviation,var,variance,sigma,min,max,minimum,maximum,error,err,est,"
    "estimate,estimated,predicted,expected,theoretical,free,model,fit,fitted,residual,count,"
    "accuracy,uncertainty,threshold,ref,reference,diff,difference,delta,offset,log,squared,"
    "normalized,exponent,noise,floor,tree,trees,canopy,crop,plant,vegetation,grass,trunk,crown,veg,"
    "top,ceiling,terrain,sea,msl,asl,amsl,masl,gps,gnss,geoid,ellipsoid,ellipsoidal,orthometric,"
    "gain,battery,supply,consumption";
/** Without a unit, a title with one of these holds no dBm. */
constexpr std::string_view UNCALIBRATED = "level,index,idx,setting,mode";
/** Whole cells that stand for no reading. */
constexpr std::string_view NO_READING =
    "na,nan,null,none,nil,inf,infinity,nd,nr,x,missing,lost,timeout,nosignal,noreading,nodata,"
    "noresponse,notheard,notreceived,outofrange,err,error,fail,failed,undefined,unknown,div0,value,"
    "norx,nopacket,nopackets,nolink,noconnection,disconnected,self";
/** These label a row of totals. A node could be named by one of the weak ones. */
constexpr std::string_view SUMMARY =
    "average,averages,avg,mean,means,median,total,totals,subtotal,sum,summary,overall,stdev,stddev,"
    "deviation,variance,mittelwert,durchschnitt,summe,gesamt,moyenne,somme,promedio,suma,totale,"
    "gemiddelde,rata";
constexpr std::string_view WEAK_SUMMARY = "min,max,minimum,maximum,count,std,sd,dev,var,media,all";
/** The other words that such a label may have. */
constexpr std::string_view SUMMARY_FILLER =
    "of,the,for,error,at,per,grand,standard,st,value,values,rssi,distance,loss,point,points,sample,"
    "samples,reading,readings,row,rows,links,nodes,m,db,dbm";
/** A table with such a column is about trees, and so is a plain height in it. */
constexpr std::string_view TREES =
    "tree,trees,species,genus,cultivar,variety,rootstock,crown,canopy,trunk,dbh,girth";
constexpr std::string_view ANTENNA = "antenna,ant,agl,mast,pole,mount,sensor,node";
/** Roles. */
constexpr std::string_view LANDMARK = "landmark,anchor,gateway,beacon,reference,sink";
constexpr std::string_view SENSOR = "sensor,node,mote,unknown,tag";
constexpr std::string_view YES = "1,yes,y,true,x";
constexpr std::string_view NO = "0,no,n,false";
} // namespace words

} // namespace ns3::orchard
